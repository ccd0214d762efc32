using System.Diagnostics;
using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.Scripts.Interpreters;

namespace ClusterEstimation.Methods.Scripts;

/// <summary>A few calls of a script on the user's own machine, before any worker gets it.</summary>
internal sealed class ScriptTrial(ScriptCalls calls, CancellationToken cancellation) : IDisposable
{
    public const string KeepsState = "script-keeps-state", SeedsItself = "script-seeds-itself";

    private const int MostCalls = 50, CallsToCompare = 3;

    /// <summary>After the first success, more names are looked for only so long.</summary>
    private static readonly TimeSpan Looking = TimeSpan.FromSeconds(0.1);

    /// <summary>A script that has only failed is given up after three calls and this time.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly ScriptRunner _runner = new(calls);

    /// <summary>The seconds that the last call of <see cref="FirstAnswers"/> took.</summary>
    public double SecondsOfCall { get; private set; }

    public static string Explain(string doubt, string script) => doubt == SeedsItself
        ? $"{script} uses the same random numbers in every replication, so the Monte Carlo standard errors are wrong. "
          + "It seeds a generator itself, or draws nothing. Remove the seed: each replication has its own. Draw fixed "
          + "regressors at the top of the file."
        : $"{script} gave other numbers when a call was repeated, so its result changes with the number of threads and from run to run. "
            + "It keeps something from one call to the next, or uses the clock or a generator of its own. In Python, draw from rng.";

    /// <exception cref="JobFailedException">It crashed.</exception>
    public Dictionary<string, string> Versions()
    {
        try
        {
            return _runner.Ready(cancellation).Packages(cancellation);
        }
        catch (MishapException)
        {
            throw new JobFailedException("The interpreter crashed while it loaded the packages that the script names.");
        }
    }

    /// <summary>Up to the first that succeeds, and a few more if they are quick.</summary>
    public List<Answer> FirstAnswers(long most)
    {
        _runner.Ready(cancellation);
        var (answers, clock) = (new List<Answer>(), Stopwatch.StartNew());
        bool IsEnough() => answers.Exists(answer => !answer.HasFailed)
            ? clock.Elapsed > Looking
            : answers.Count >= CallsToCompare && clock.Elapsed > Patience;
        while (answers.Count < Math.Min(most, MostCalls) && !IsEnough())
        {
            var before = clock.Elapsed;
            answers.Add(_runner.Alone(answers.Count, detailed: false, cancellation));
            SecondsOfCall = (clock.Elapsed - before).TotalSeconds;
        }

        return answers;
    }

    /// <summary>Makes some calls twice, the second time backwards.</summary>
    /// <param name="isThorough">Whether the second time is in a new interpreter too.</param>
    /// <returns>The code of a warning, or null.</returns>
    public string? Doubt(bool isThorough)
    {
        Answer Detailed(int call) => _runner.Alone(call, detailed: true, cancellation);
        List<Answer> first = [.. Enumerable.Range(0, CallsToCompare).Select(Detailed)];
        bool Repeats() => Enumerable.Range(0, CallsToCompare).Reverse()
            .All(call => first[call].Details is null || first[call].IsSameAs(Detailed(call)));
        if (!Repeats())
            return KeepsState;
        if (isThorough)
        {
            _runner.Replace();
            if (!Repeats())
                return KeepsState;
        }

        // A search has the same random numbers in every call by design.
        return calls.Call != Call.Criterion && IsSeeded(first.FindAll(answer => !answer.HasFailed)) ? SeedsItself : null;
    }

    public void Dispose() => _runner.Dispose();

    /// <summary>A driver gives each generator's state after the call, or nothing if it was not used.</summary>
    private static bool IsSeeded(List<Answer> answers)
    {
        var states = answers.ConvertAll(answer => answer.Details!.Texts("states"));
        if (answers.Count < 2)
            return false;
        var isReseeded = states[0].Index().Any(state => state.Item != "" && states.TrueForAll(other => other[state.Index] == state.Item));
        return isReseeded || (states.TrueForAll(own => own.All(state => state == "")) && answers.TrueForAll(answers[0].IsSameAs));
    }
}
