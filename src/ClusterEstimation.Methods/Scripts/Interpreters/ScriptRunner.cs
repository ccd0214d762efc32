using System.Diagnostics;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Scripts;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.Scripts.Interpreters;

/// <summary>Makes a script's calls on one thread, in batches, and replaces an interpreter that is lost.</summary>
/// <remarks>
/// A lost batch is run again call by call. A crash or a lack of memory counts against a call only when it repeats in
/// a new interpreter, so that neither a leak in earlier calls nor a kill from outside changes the result.
/// </remarks>
internal sealed class ScriptRunner(ScriptCalls calls) : IDisposable
{
    private const int LargestBatch = 512;

    /// <summary>A driver starts no call later than this into a batch.</summary>
    private const double SecondsOfSlice = 0.1;

    private const double SecondsForDesign = 300;

    private readonly InterpreterPool _pool = InterpreterPool.Lent;
    private readonly ScriptDesign _design = calls.Design;
    private readonly ScriptProgram _program = calls.Design.Program;
    private Interpreter? _interpreter;
    private bool _wantsFresh;
    private List<Answer> _ready = [];
    private long _firstReady;

    /// <summary>Calls before this one are made one by one.</summary>
    private long _cautiousUntil;

    /// <summary>The calls before this one will be asked for in turn, so they may be made ahead.</summary>
    public long End { get; set; }

    public Answer Get(long call, CancellationToken cancellation)
    {
        if (call < _firstReady || call >= _firstReady + _ready.Count)
        {
            var count = call < _cautiousUntil ? 1 : (int)Math.Clamp(End - call, 1, _design.BatchSize);
            (_ready, _firstReady) = (count == 1 ? [Alone(call, detailed: false, cancellation)] : Batch(call, count, cancellation), call);
            if (_ready.Count < count || count == _design.BatchSize)
                _design.BatchSize = Math.Min(2 * _ready.Count, LargestBatch);
        }

        return _ready[(int)(call - _firstReady)];
    }

    public Answer Alone(long call, bool detailed, CancellationToken cancellation)
    {
        for (var isRepeat = false; ; isRepeat = true)
        {
            var interpreter = Ready(cancellation);
            try
            {
                var reply = Ask(interpreter, call, count: 1, detailed, cancellation);
                var (answers, ranOut) = Answer.AllIn(reply, _program.Files[0].Name);
                return ranOut ? throw new MishapException(Mishap.OutOfMemory) : answers[0] with { Details = detailed ? reply : null };
            }
            catch (MishapException lost)
            {
                Replace();
                if (isRepeat || lost.Mishap == Mishap.Hang)
                {
                    (_cautiousUntil, _design.BatchSize) = (0, 1);
                    return Answer.Failure(Troubles.Of(lost.Mishap, _program));
                }
            }
        }
    }

    /// <summary>An interpreter with the script and the design.</summary>
    /// <exception cref="JobFailedException">The script cannot be loaded, or lacks a function.</exception>
    public Interpreter Ready(CancellationToken cancellation)
    {
        for (var isRepeat = false; ; isRepeat = true)
        {
            var interpreter = _interpreter ??= _pool.Take(_program, _wantsFresh);
            _wantsFresh = false;
            try
            {
                if (interpreter.Design != _design)
                    Prepare(interpreter, cancellation);
                return interpreter;
            }
            catch (MishapException lost)
            {
                Replace();
                if (isRepeat)
                    throw new JobFailedException($"The script {_program.Files[0].Name} cannot be loaded: {Troubles.Of(lost.Mishap, _program).Text}.");
            }
        }
    }

    /// <summary>Ends the interpreter, so that the next call has a new one.</summary>
    public void Replace()
    {
        _interpreter?.Dispose();
        (_interpreter, _wantsFresh) = (null, true);
    }

    public void Dispose()
    {
        if (_interpreter is not null)
            _pool.Return(_interpreter);
        _interpreter = null;
    }

    private void Prepare(Interpreter interpreter, CancellationToken cancellation)
    {
        var began = Stopwatch.GetTimestamp();
        interpreter.Require(_program.Versions, cancellation);
        ScriptHost.Starting += Stopwatch.GetElapsedTime(began);
        if (calls.Functions.Except(interpreter.Functions).FirstOrDefault() is { } missing)
        {
            throw new JobFailedException(
                $"The script {_program.Files[0].Name} must define the function '{missing}'. "
                + Wording.Suggest(missing, interpreter.Functions, "functions"));
        }

        interpreter.Ask(_design.Request, SecondsForDesign, cancellation);
        interpreter.Design = _design;
    }

    /// <returns>At least the first call's answer.</returns>
    private List<Answer> Batch(long first, int count, CancellationToken cancellation)
    {
        var interpreter = Ready(cancellation);
        try
        {
            var (answers, ranOut) = Answer.AllIn(Ask(interpreter, first, count, detailed: false, cancellation), _program.Files[0].Name);
            if (ranOut)
            {
                Replace();
                answers.Add(Alone(first + answers.Count, detailed: false, cancellation));
            }

            return answers;
        }
        catch (MishapException)
        {
            Replace();
            _cautiousUntil = first + count;
            return [Alone(first, detailed: false, cancellation)];
        }
    }

    private Reply Ask(Interpreter interpreter, long first, int count, bool detailed, CancellationToken cancellation) => interpreter.Ask(
        calls.Request(first, count, detailed), _program.TimeLimit + (count > 1 ? SecondsOfSlice : 0), cancellation);
}
