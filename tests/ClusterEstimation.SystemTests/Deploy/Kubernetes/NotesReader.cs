using System.Text.RegularExpressions;

namespace ClusterEstimation.SystemTests.Deploy.Kubernetes;

/// <summary>A user who types the commands of the chart's notes into a shell. The two that need a real kubelet are carried out for them.</summary>
internal sealed partial class NotesReader : IDisposable
{
    private readonly ControlPlane _plane;
    private readonly Kubelet _kubelet;
    private readonly Dictionary<string, string> _variables;
    private readonly string[] _commands;
    private readonly Forwarder _forwarder;

    /// <param name="installed">What <c>helm install</c> printed.</param>
    /// <param name="plane">The cluster.</param>
    /// <param name="kubelet">Its node.</param>
    /// <param name="image">Has the user's <c>clest</c> too.</param>
    public NotesReader(string installed, ControlPlane plane, Kubelet kubelet, Image image)
    {
        (_plane, _kubelet) = (plane, kubelet);
        _variables = new(plane.Variables) { ["PATH"] = $"{Path.GetDirectoryName(image.Program)}:{Environment.GetEnvironmentVariable("PATH")}" };
        Directory.CreateSymbolicLink(Folder["examples"], Repository.File("examples"));

        // The notes' own port may be taken on this machine.
        var (forward, free) = (Forwarding().Match(installed).Groups, Ports.Free());
        _commands = [.. installed.Replace($"localhost:{forward["local"]}", $"localhost:{free}").Split('\n').Where(line => line is [' ', ' ', ..])];
        var (service, port) = (forward["service"].Value, int.Parse(forward["remote"].Value));
        _forwarder = new Forwarder(Sockets.Tcp(), "127.0.0.1", free, () => kubelet.DialAsync(service, port));
    }

    public Scratch Folder { get; } = new();

    public string Command(string part) => _commands.Single(command => command.Contains(part, StringComparison.Ordinal));

    /// <summary>Runs a command after those that fetch the token and set the variables.</summary>
    public Task<Outcome> RunAsync(string command)
    {
        var preparation = _commands.Where(line => line.Contains("export ", StringComparison.Ordinal) || line.Contains("get secret", StringComparison.Ordinal));
        return _kubelet.WatchAsync(Child.RunAsync(["bash", "-eo", "pipefail", "-c", string.Join('\n', preparation.Append(command))], _variables, Folder.Root));
    }

    /// <summary>The logs of the pods that the notes' <c>kubectl logs</c> selects.</summary>
    public async Task<string> LogsAsync()
    {
        var selector = Command(" logs ").Split("--selector ")[1];
        var pods = (await _plane.RunAsync("kubectl", "get", "pods", "--selector", selector, "-o", "jsonpath={.items[*].metadata.uid}")).Succeeded().Output;
        return string.Join('\n', _kubelet.Pods.Where(pod => pods.Contains(pod.Pod.Metadata.Uid, StringComparison.Ordinal))
            .SelectMany(pod => pod.Process.ErrorLines));
    }

    public void Dispose()
    {
        _forwarder.Dispose();
        Folder.Dispose();
    }

    [GeneratedRegex($@"kubectl --namespace {ControlPlane.Namespace} port-forward service/(?<service>\S+) (?<local>\d+):(?<remote>\d+)")]
    private static partial Regex Forwarding();
}
