namespace ClusterEstimation.Jobs.Scripts;

/// <summary>Settings that hold a user's own code.</summary>
internal interface IRunsScript
{
    /// <summary>Null until the script has been read and its versions are known.</summary>
    ScriptNeeds? Needs { get; }
}

/// <summary>What a worker must have to run a script.</summary>
/// <param name="Language">python or R.</param>
/// <param name="Versions">Of the interpreter, under the language's name, and of packages.</param>
internal sealed record ScriptNeeds(string Language, IReadOnlyDictionary<string, string> Versions)
{
    /// <summary>Equal for equal needs.</summary>
    public override string ToString() => string.Join(", ", Versions.OrderBy(one => one.Key != Language)
        .ThenBy(one => one.Key, StringComparer.Ordinal).Select(one => $"{one.Key} {one.Value}").DefaultIfEmpty(Language));

    /// <summary>The different needs of a job's designs; none unless it runs scripts.</summary>
    /// <exception cref="InputException">A script was never read.</exception>
    public static ScriptNeeds[] Of(Job job) =>
    [
        .. job.Designs.Select(design => design.Settings).OfType<IRunsScript>()
            .Select(settings => settings.Needs ?? throw new InputException("Run a script's job with the clest command."))
            .DistinctBy(needs => (needs.Language, needs.ToString())),
    ];
}

/// <summary>This machine cannot run a script, although another may.</summary>
internal sealed class UnfitHostException(string message) : InputException(message);

/// <summary>
/// The permission and the means to run scripts. A thread has it only while it is lent one, so nothing that a
/// coordinator does with a job can start an interpreter.
/// </summary>
internal abstract class ScriptHost : IDisposable
{
    [ThreadStatic]
    private static ScriptHost? _current;

    [ThreadStatic]
    private static TimeSpan _starting;

    /// <summary>All the time that this thread has waited for interpreters to start.</summary>
    public static TimeSpan Starting { get => _starting; set => _starting = value; }

    public static ScriptHost Current => _current ?? throw new UnfitHostException("it was not started with --allow-scripts");

    /// <summary>Does some work on this thread with a host, or with none.</summary>
    public static T Lend<T>(ScriptHost? host, Func<T> work)
    {
        (var earlier, _current) = (_current, host);
        try
        {
            return work();
        }
        finally
        {
            _current = earlier;
        }
    }

    /// <summary>What this machine lacks, as in "it has numpy 2.1.0"; null if nothing. It takes a second or more.</summary>
    public abstract string? Examine(ScriptNeeds needs);

    /// <summary>Ends its interpreters.</summary>
    public abstract void Dispose();
}
