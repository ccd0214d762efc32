namespace ClusterEstimation.Jobs;

/// <summary>The user's input cannot be used. The message names the place and the cause, and is fit to show as it is.</summary>
public class InputException(string message) : Exception(message);

/// <summary>One setting cannot be used. Where it came from a job file, the file and line are added before the user sees it.</summary>
/// <param name="key">The setting's key as a job file spells it, with dots between nested keys.</param>
/// <param name="problem">What is wrong, and what would be right.</param>
public sealed class SettingException(string key, string problem) : InputException($"{key}: {problem}")
{
    /// <summary>The setting's key.</summary>
    public string Key { get; } = key;

    /// <summary>What is wrong with it.</summary>
    public string Problem { get; } = problem;
}

/// <summary>Most rows of a series repeat a period, as those of a long panel do.</summary>
internal sealed class RepeatedPeriodsException(string message) : InputException(message)
{
    /// <summary>Whether other columns tell the series apart.</summary>
    public bool IsLongTable { get; init; }
}

/// <summary>A valid job could not reach a result. The message says why, and is fit to show as it is.</summary>
public sealed class JobFailedException(string message) : Exception(message)
{
    /// <summary>A few fixed words under which a study counts this, when it ends only one replication.</summary>
    internal string? Cause { get; init; }
}
