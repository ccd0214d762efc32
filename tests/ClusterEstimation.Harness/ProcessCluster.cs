using System.Text.Json.Nodes;

namespace ClusterEstimation.Harness;

/// <summary>A cluster of real processes on loopback, driven as a user would drive it.</summary>
public sealed class ProcessCluster : IDisposable
{
    private readonly List<Node> _nodes = [];
    private readonly int _port = Ports.Free();
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });

    public ProcessCluster(string[]? program = null)
    {
        Program = program ?? Child.TestClest;
        var httpPort = Ports.Free();
        Url = $"http://127.0.0.1:{httpPort}";
        Coordinator = Start(["--role", "coordinator", "--port", $"{_port}", "--http-port", $"{httpPort}"], []);
    }

    public string[] Program { get; }

    public Scratch Scratch { get; } = new();

    public string Url { get; }

    public Node Coordinator { get; }

    public Node AddWorker(Dictionary<string, string>? variables = null) =>
        Start(["--role", "worker", "--port", $"{Ports.Free()}", "--threads", "1"], variables ?? []);

    public Child Client(params string[] arguments) => new([.. Program, .. arguments, "--cluster", Url], folder: Scratch.Root);

    /// <summary>Waits until the job that the coordinator accepted last meets a condition on its status.</summary>
    public async Task AwaitStatusAsync(Func<JsonNode, bool> holds)
    {
        await Coordinator.AwaitEventAsync("job.accepted");
        var id = Coordinator.Events("job.accepted")[^1]["Job"];
        await Wait.UntilAsync(async () => holds(JsonNode.Parse(await _http.GetStringAsync($"{Url}/v1/jobs/{id}"))!), Logs);
    }

    public string Logs() => string.Join('\n', _nodes.SelectMany(node => node.LogLines).Order(StringComparer.Ordinal));

    public void Dispose()
    {
        _nodes.ForEach(node => node.Dispose());
        _http.Dispose();
        Scratch.Dispose();
    }

    private Node Start(string[] arguments, Dictionary<string, string> variables)
    {
        _nodes.Add(new Node([.. Program, "node", .. arguments, "--join", $"127.0.0.1:{_port}"], variables, Scratch.Root));
        return _nodes[^1];
    }
}
