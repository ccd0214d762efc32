using System.Net.Sockets;
using System.Text.Json.Nodes;
using ClusterEstimation.Cluster;

namespace ClusterEstimation.Harness;

public sealed record ClusterSetup
{
    public string[] Program { get; init; } = Child.TestClest;

    /// <summary>Whether workers yield the cores to coordinators, which in earnest have machines of their own.</summary>
    public bool NiceWorkers { get; init; }

    public int Coordinators { get; init; } = 1;

    public int Workers { get; init; } = 2;

    /// <summary>For every node and client.</summary>
    public IReadOnlyDictionary<string, string> Variables { get; init; } = new Dictionary<string, string>();

    /// <summary>Only <see cref="Child.TestClest"/> heeds them.</summary>
    internal ClusterTimings Timings { get; init; } = new();

    public bool Tls { get; init; }

    /// <summary>With one, each node has a host of its own, coordinators first; without, all are on loopback.</summary>
    public Network? Network { get; init; }
}

/// <summary>A cluster of real processes, driven as a user would drive it.</summary>
public sealed class ProcessCluster : IDisposable
{
    private readonly ClusterSetup _setup;
    private readonly Dictionary<string, string> _variables;
    private readonly List<Node> _nodes = [];
    private readonly List<Node> _replaced = [];
    private readonly int[] _ports;

    private ProcessCluster(ClusterSetup setup)
    {
        (_setup, _variables) = (setup, new(setup.Variables.Concat(setup.Timings.AsVariables())));
        _ports = [.. Enumerable.Range(0, setup.Coordinators).Select(_ => Ports.Free())];
    }

    public Scratch Scratch { get; } = new();

    public List<string> Urls { get; } = [];

    public IReadOnlyList<Node> Nodes => _nodes;

    public IReadOnlyList<Node> Coordinators => _nodes[.._setup.Coordinators];

    public IReadOnlyList<Node> Workers => _nodes[_setup.Coordinators..];

    /// <summary>The coordinator that was elected last.</summary>
    public Node Leader => Coordinators.MaxBy(node => node.Events("coordinator.elected").Select(e => (DateTimeOffset?)e["@t"]).LastOrDefault())!;

    public string Join => string.Join(',', _ports.Select((port, host) => $"{HostOf(host)}:{port}"));

    /// <summary>Starts a cluster, and waits until it has a leader and all its workers.</summary>
    public static async Task<ProcessCluster> StartAsync(ClusterSetup? setup = null)
    {
        var cluster = new ProcessCluster(setup ?? new());
        try
        {
            await cluster.StartNodesAsync();
            return cluster;
        }
        catch
        {
            cluster.Dispose();
            throw;
        }
    }

    public Node AddWorker(Dictionary<string, string>? variables = null) => Add(StartWorker(_nodes.Count, variables));

    /// <summary>Kills the worker on a host, and starts another there under a new name.</summary>
    public void ReplaceWorker(int host)
    {
        _nodes[host].Process.Kill();
        _replaced.Add(_nodes[host]);
        _nodes[host] = StartWorker(host, null);
    }

    /// <summary>Starts a client command that knows every front door.</summary>
    public Child Client(string[] arguments, Dictionary<string, string>? variables = null) =>
        new([.. _setup.Network?.Hub ?? [], .. _setup.Program, .. arguments, "--cluster", string.Join(',', Urls)], With(variables), Scratch.Root);

    public async Task<Outcome> RunAsync(string[] arguments, Dictionary<string, string>? variables = null)
    {
        using var client = Client(arguments, variables);
        return await client.EndAsync();
    }

    public async Task<JsonNode> AskAsync(params string[] arguments) => JsonNode.Parse((await RunAsync([.. arguments, "--json"])).Succeeded().Output)!;

    /// <summary>Waits until the job that was submitted last meets a condition on its status.</summary>
    public Task AwaitStatusAsync(Func<JsonNode, bool> holds) =>
        Wait.UntilAsync(async () => await ListAsync("jobs") is [.., { } job] && holds(job), Logs);

    /// <summary>Waits until every node has its place: one leading, the other coordinators standing by, and all workers asking for work.</summary>
    public Task AwaitWholeAsync() => Wait.UntilAsync(
        async () => (await ListAsync("nodes")).Select(node => (string?)node!["state"]).ToList() is var states
            && states.Count == _nodes.Count && states.All(state => state is "leading" or "standby" or "working" or "idle"),
        Logs);

    public Task AwaitEventAsync(string name, int count = 1) =>
        Wait.UntilAsync(() => Events(name).Count >= count, () => $"Expected {count} of {name} in:\n{Logs()}");

    public IReadOnlyList<JsonNode> Events(string name) =>
        [.. _nodes.Concat(_replaced).SelectMany(node => node.Events(name)).OrderBy(e => (DateTimeOffset?)e["@t"])];

    public string Logs() => string.Join('\n', _nodes.SelectMany(node => node.LogLines).Order(StringComparer.Ordinal));

    public void Dispose()
    {
        _nodes.ForEach(node => node.Dispose());
        _replaced.ForEach(node => node.Dispose());
        Scratch.Dispose();
    }

    // Polling with the command itself would keep a core busy starting it.
    private async Task<JsonArray> ListAsync(string route)
    {
        using var http = Sockets.Http(_setup.Network);
        http.Timeout = TimeSpan.FromSeconds(3);
        if (_variables.TryGetValue("CLEST_TOKEN_FILE", out var token))
            http.DefaultRequestHeaders.Authorization = new("Bearer", File.ReadAllText(token).Trim());
        foreach (var url in Urls)
        {
            try
            {
                return JsonNode.Parse(await http.GetStringAsync($"{url}/v1/{route}"))!.AsArray();
            }
            catch (Exception error) when (error is HttpRequestException or SocketException or OperationCanceledException)
            {
                // That node is down, or has no leader.
            }
        }

        return [];
    }

    private string HostOf(int node) => _setup.Network is null ? "127.0.0.1" : Network.AddressOf(node);

    private Dictionary<string, string> With(Dictionary<string, string>? changes) =>
        _variables.Concat(changes ?? []).GroupBy(variable => variable.Key).ToDictionary(group => group.Key, group => group.Last().Value);

    private async Task StartNodesAsync()
    {
        if (_setup.Tls)
        {
            (await Child.RunAsync(
                [.. Child.Clest, "secrets", Scratch["secrets"], .. _ports.SelectMany((_, host) => new[] { "--host", HostOf(host) })])).Succeeded();
            foreach (var (variable, file) in new[] { ("TLS_CERT", "tls.crt"), ("TLS_KEY", "tls.key"), ("TLS_CA", "ca.crt"), ("TOKEN_FILE", "token") })
                _variables[$"CLEST_{variable}"] = Scratch[$"secrets/{file}"];
        }

        foreach (var port in _ports)
        {
            var httpPort = Ports.Free();
            Urls.Add($"{(_setup.Tls ? "https" : "http")}://{HostOf(_nodes.Count)}:{httpPort}");
            Add(Start(_nodes.Count, port, ["--role", "coordinator", "--http-port", $"{httpPort}"], null));
        }

        for (var i = 0; i < _setup.Workers; i++)
            AddWorker();
        await AwaitEventAsync("coordinator.elected");
        await AwaitEventAsync("worker.joined", _setup.Workers);
    }

    private Node Add(Node node)
    {
        _nodes.Add(node);
        return node;
    }

    private Node StartWorker(int host, Dictionary<string, string>? variables) =>
        Start(host, Ports.Free(), ["--role", "worker", "--threads", "1"], variables);

    private Node Start(int host, int port, string[] arguments, Dictionary<string, string>? variables)
    {
        string[] nice = _setup.NiceWorkers && host >= _setup.Coordinators ? ["nice"] : [];
        string[] command =
        [
            .. _setup.Network?.On(host) ?? [], .. nice, .. _setup.Program, "node", .. arguments,
            "--host", HostOf(host), "--port", $"{port}", "--join", Join,
        ];
        return new Node(command, With(variables), Scratch.Root);
    }
}
