using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;

namespace ClusterEstimation.Harness;

/// <summary>How a process ended.</summary>
public sealed record Outcome(int ExitCode, byte[] OutputBytes, string Error)
{
    public string Output => Encoding.UTF8.GetString(OutputBytes);

    public Outcome Succeeded() => ExitCode == 0 ? this : throw new InvalidOperationException($"Exit code {ExitCode}.\n{Output}\n{Error}");
}

/// <summary>A process that we started, and kill by its id when we are done with it.</summary>
public sealed class Child : IDisposable
{
    private readonly Process _process;
    private readonly MemoryStream _output = new();
    private readonly ConcurrentQueue<string> _errorLines = new();
    private readonly Task _drained;

    /// <param name="command">The program and its arguments.</param>
    /// <param name="variables">Added to the environment, from which any <c>CLEST_*</c> are removed.</param>
    /// <param name="folder">The working folder.</param>
    public Child(IReadOnlyList<string> command, IReadOnlyDictionary<string, string>? variables = null, string? folder = null)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardErrorEncoding = Encoding.UTF8,
            WorkingDirectory = folder,
        };
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("CLEST_", StringComparison.Ordinal)).ToList())
            start.Environment.Remove(name);

        // A build that left its workers running would hold our pipes open.
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        foreach (var (name, value) in variables ?? new Dictionary<string, string>())
            start.Environment[name] = value;

        _process = Process.Start(start)!;
        _drained = Task.WhenAll(_process.StandardOutput.BaseStream.CopyToAsync(_output), CollectErrorAsync());
    }

    public static TimeSpan Patience { get; } = TimeSpan.FromMinutes(3);

    /// <summary>The command that starts the clest built beside this program.</summary>
    public static string[] Clest { get; } =
        [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", Path.Combine(AppContext.BaseDirectory, "clest.dll")];

    /// <summary>The command that starts a clest which also knows <see cref="TestMethods"/>.</summary>
    public static string[] TestClest { get; } = [Clest[0], typeof(Child).Assembly.Location];

    public bool HasExited => _process.HasExited;

    public IEnumerable<string> ErrorLines => _errorLines;

    public long PeakResidentBytes
    {
        get
        {
            _process.Refresh();
            return _process.PeakWorkingSet64;
        }
    }

    public TimeSpan CpuTime
    {
        get
        {
            _process.Refresh();
            return _process.TotalProcessorTime;
        }
    }

    /// <summary>The far port of each of its TCP sockets, and 0 for one that listens. Only on Linux.</summary>
    public List<int> TcpPeerPorts()
    {
        var own =
            Directory.GetFiles($"/proc/{_process.Id}/fd").Select(file => new FileInfo(file).LinkTarget).ToHashSet();
        var sockets = new[] { "tcp", "tcp6" }.Select(table => $"/proc/{_process.Id}/net/{table}").Where(File.Exists)
            .SelectMany(File.ReadLines)
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return [.. sockets.Where(fields => own.Contains($"socket:[{fields[9]}]"))
            .Select(fields => Convert.ToInt32(fields[2].Split(':')[1], 16))];
    }

    public static async Task<Outcome> RunAsync(IReadOnlyList<string> command, IReadOnlyDictionary<string, string>? variables = null, string? folder = null)
    {
        using var child = new Child(command, variables, folder);
        return await child.EndAsync();
    }

    public async Task<Outcome> EndAsync(TimeSpan? patience = null)
    {
        try
        {
            await Task.WhenAll(_process.WaitForExitAsync(), _drained).WaitAsync(patience ?? Patience);
        }
        catch (TimeoutException)
        {
            throw new TimeoutException($"{string.Join(' ', _process.StartInfo.ArgumentList)} did not end.\n{string.Join('\n', _errorLines)}");
        }

        return new Outcome(_process.ExitCode, _output.ToArray(), string.Concat(_errorLines.Select(line => line + "\n")));
    }

    /// <summary>Sends a Unix signal, named as in TERM or STOP.</summary>
    public async Task SignalAsync(string signal) => (await RunAsync(["sh", "-c", $"kill -{signal} {_process.Id}"])).Succeeded();

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _drained.Wait(TimeSpan.FromSeconds(5));
        _process.Dispose();
        _output.Dispose();
    }

    private async Task CollectErrorAsync()
    {
        while (await _process.StandardError.ReadLineAsync() is { } line)
            _errorLines.Enqueue(line);
    }
}
