using System.ComponentModel;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Scripts;

namespace ClusterEstimation.Methods.Scripts.Interpreters;

/// <summary>One Python or R process with a script loaded. One thread uses it at a time.</summary>
/// <remarks>It starts in the background, so that a unit which is withdrawn meanwhile leaves it to the next.</remarks>
internal sealed class Interpreter : IDisposable
{
    private const double SecondsToStart = 60, LeastSecondsToLoad = 300;

    private readonly Launcher _launcher;
    private readonly ScriptProgram _program;
    private readonly CancellationTokenSource _stopping = new();
    private readonly Task _started;
    private readonly HashSet<KeyValuePair<string, string>> _verified = [];
    private Launched? _process;
    private Channel? _channel;

    public Interpreter(Launcher launcher, ScriptProgram program)
    {
        (_launcher, _program) = (launcher, program);
        _started = Task.Factory.StartNew(Start, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public string Key => _program.Key;

    /// <summary>Those that the script defines.</summary>
    public string[] Functions { get; private set; } = [];

    /// <summary>The design that it was last sent.</summary>
    public ScriptDesign? Design { get; set; }

    /// <summary>Whether it can take another request: it has neither failed to start nor left one unanswered.</summary>
    public bool IsSound { get => field && !_started.IsFaulted; private set; } = true;

    /// <summary>Waits until it is ready, with these versions.</summary>
    /// <exception cref="UnfitHostException">This machine lacks the interpreter or a version.</exception>
    /// <exception cref="JobFailedException">The script cannot be loaded.</exception>
    /// <exception cref="MishapException">It was lost on the way.</exception>
    public void Require(IReadOnlyDictionary<string, string> versions, CancellationToken cancellation)
    {
        _started.WaitAsync(cancellation).GetAwaiter().GetResult();
        Verify(versions, cancellation);
    }

    /// <inheritdoc cref="Channel.Ask"/>
    public Reply Ask(byte[] request, double seconds, CancellationToken cancellation)
    {
        try
        {
            return _channel!.Ask(request, _launcher.IsForeground ? double.PositiveInfinity : seconds, cancellation);
        }
        catch
        {
            IsSound = false;
            throw;
        }
    }

    /// <summary>The versions of the interpreter and of the packages that the script uses.</summary>
    public Dictionary<string, string> Packages(CancellationToken cancellation)
    {
        var reply = Ask(Channel.Request(new() { ["op"] = "packages" }), LeastSecondsToLoad, cancellation);
        return reply.Texts("names").Zip(reply.Texts("versions")).Where(package => package.Second != "").ToDictionary();
    }

    public void Dispose()
    {
        _stopping.Cancel();
        _started.ContinueWith(_ => { }, TaskScheduler.Default).Wait();
        _channel?.Dispose();
        _process?.Stop();
        _stopping.Dispose();
    }

    private void Start()
    {
        Connect();
        Verify(_program.Versions, _stopping.Token);
        if (_program.Files.Count == 0)
            return;

        var files = new JsonArray([.. _program.Files.Select(file => JsonValue.Create(file.Name))]);
        var request = Channel.Request(new() { ["op"] = "load", ["files"] = files, ["foreground"] = _launcher.IsForeground });
        var reply = Ask(request, Math.Max(LeastSecondsToLoad, _program.TimeLimit), _stopping.Token);
        if (reply.Texts("error") is [var error])
            throw new JobFailedException($"The script cannot be loaded. {Troubles.Describe(error, _program.Files[0].Name)}");
        Functions = reply.Texts("functions");
    }

    private void Connect()
    {
        using var listener = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        listener.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        listener.Listen();
        var key = RandomNumberGenerator.GetHexString(32);
        try
        {
            _process = _launcher.Start(_program, $"{((IPEndPoint)listener.LocalEndPoint!).Port} {key}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or Win32Exception)
        {
            throw new UnfitHostException($"it cannot start {_program.Language.Name}: {error.Message.TrimEnd('.')}");
        }

        for (var ticks = SecondsToStart / Channel.Tick.TotalSeconds; _channel is null; ticks--)
        {
            _stopping.Token.ThrowIfCancellationRequested();
            if (listener.Poll(Channel.Tick, SelectMode.SelectRead))
                _channel = Greet(listener.Accept(), key);
            else if (_process.Printed.IsCompleted || ticks <= 0)
                throw new UnfitHostException(WhyNotStarted(_process.Printed));
        }
    }

    private string WhyNotStarted(Task<string> printed) => printed is { IsCompletedSuccessfully: true, Result: var text }
        ? $"its {_program.Language.Name} ended as it started, saying: {Troubles.OneLine(text).TrimEnd('.')}"
        : $"its {_program.Language.Name} did not start within {SecondsToStart} seconds";

    /// <summary>Null for a stranger. Any user of this machine can reach the port, but only the driver has the key.</summary>
    private static Channel? Greet(Socket socket, string key)
    {
        socket.NoDelay = true;
        var channel = new Channel(socket);
        try
        {
            if (channel.Ask(request: null, seconds: 5, CancellationToken.None).Texts("key") is [var given] && given == key)
                return channel;
        }
        catch (MishapException)
        {
            // The driver may still be to come.
        }

        channel.Dispose();
        return null;
    }

    private void Verify(IReadOnlyDictionary<string, string> versions, CancellationToken cancellation)
    {
        if (versions.Except(_verified).ToList() is not [_, ..] wanted)
            return;
        var names = new JsonArray([.. wanted.Select(package => JsonValue.Create(package.Key))]);
        var found = Ask(Channel.Request(new() { ["op"] = "versions", ["names"] = names }), LeastSecondsToLoad, cancellation).Texts("versions");
        string[] differences =
        [
            .. from pair in wanted.Zip(found)
               where pair.First.Value != pair.Second
               let has = pair.Second == "" ? $"no {pair.First.Key}" : $"{pair.First.Key} {pair.Second}"
               select $"{has} (the job needs {pair.First.Value})",
        ];
        if (differences.Length > 0)
            throw new UnfitHostException(Troubles.OneLine($"it has {Words.And(differences)}", longest: 2000));
        _verified.UnionWith(wanted);
    }
}
