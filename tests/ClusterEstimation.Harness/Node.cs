using System.Text.Json.Nodes;

namespace ClusterEstimation.Harness;

/// <summary>A node's process, which can be started again with the same command, and all that it has logged in every life.</summary>
public sealed class Node(IReadOnlyList<string> command, IReadOnlyDictionary<string, string> variables, string folder) : IDisposable
{
    private readonly List<Child> _lives = [new Child(command, variables, folder)];

    /// <summary>As the logs have it, for a command with a host and a port.</summary>
    public string Name => string.Join(
        ':', new[] { "--host", "--port" }.Select(option => command.SkipWhile(word => word != option).ElementAt(1)));

    public Child Process => _lives[^1];

    public IEnumerable<string> LogLines => _lives.SelectMany(life => life.ErrorLines);

    public IReadOnlyList<JsonNode> Events(string name) => EventsIn(LogLines, name);

    public static IReadOnlyList<JsonNode> EventsIn(IEnumerable<string> log, string name) =>
        [.. log.Where(line => line.Contains($"\"Event\":\"{name}\"", StringComparison.Ordinal)).Select(line => JsonNode.Parse(line)!)];

    public Task AwaitEventAsync(string name, int count = 1) =>
        Wait.UntilAsync(() => Events(name).Count >= count, () => $"Expected {count} of {name} in:\n{string.Join('\n', LogLines)}");

    /// <summary>Kills the process if it still runs, and starts another.</summary>
    public void Restart()
    {
        Process.Kill();
        _lives.Add(new Child(command, variables, folder));
    }

    public void Dispose() => _lives.ForEach(life => life.Dispose());
}
