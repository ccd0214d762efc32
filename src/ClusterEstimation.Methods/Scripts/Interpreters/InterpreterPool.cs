using ClusterEstimation.Jobs.Scripts;

namespace ClusterEstimation.Methods.Scripts.Interpreters;

/// <summary>Keeps interpreters from one unit of work to the next, and ends those that no unit has wanted for a moment.</summary>
internal sealed class InterpreterPool : ScriptHost
{
    private const int SweepsWhileIdle = 3;
    private const int MebibytesToExamine = 1 << 16;

    private readonly Launcher _launcher;
    private readonly Timer _sweeper;
    private readonly Lock _lock = new();
    private readonly List<(Interpreter Interpreter, long Since)> _idle = [];
    private long _sweeps;
    private bool _isDisposed;

    public InterpreterPool(Launcher launcher) =>
        (_launcher, _sweeper) = (launcher, new Timer(_ => Sweep(), null, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1)));

    /// <summary>That of the calling thread.</summary>
    public static InterpreterPool Lent => (InterpreterPool)Current;

    /// <summary>One that nobody else is using, and that may still be starting.</summary>
    public Interpreter Take(ScriptProgram program, bool mustBeFresh)
    {
        lock (_lock)
        {
            var index = _idle.FindLastIndex(idle => idle.Interpreter.Key == program.Key && idle.Interpreter.IsSound);
            if (index < 0 || mustBeFresh)
                return new Interpreter(_launcher, program);
            var found = _idle[index].Interpreter;
            _idle.RemoveAt(index);
            return found;
        }
    }

    public void Return(Interpreter interpreter)
    {
        lock (_lock)
        {
            if (interpreter.IsSound && !_isDisposed)
            {
                _idle.Add((interpreter, _sweeps));
                return;
            }
        }

        interpreter.Dispose();
    }

    public override string? Examine(ScriptNeeds needs)
    {
        if (Language.All.FirstOrDefault(language => language.Name == needs.Language) is not { } language)
            return "it does not know the script's language";
        using var interpreter = new Interpreter(_launcher, new(language, [], MebibytesToExamine));
        try
        {
            interpreter.Require(needs.Versions, CancellationToken.None);
            return null;
        }
        catch (Exception error) when (error is UnfitHostException or MishapException)
        {
            return error is UnfitHostException ? error.Message : $"its {language.Name} crashed or hung while it loaded the packages";
        }
    }

    public override void Dispose()
    {
        _sweeper.Dispose();
        lock (_lock)
            _isDisposed = true;
        Sweep();
    }

    private void Sweep()
    {
        List<Interpreter> stale;
        lock (_lock)
        {
            var oldest = _isDisposed ? long.MaxValue : ++_sweeps - SweepsWhileIdle;
            stale = [.. _idle.Where(idle => idle.Since <= oldest).Select(idle => idle.Interpreter)];
            _idle.RemoveAll(idle => idle.Since <= oldest);
        }

        stale.ForEach(interpreter => interpreter.Dispose());
    }
}
