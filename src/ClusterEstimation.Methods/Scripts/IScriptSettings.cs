using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Scripts;
using ClusterEstimation.Methods.Scripts.Inputs;
using ClusterEstimation.Methods.Scripts.Interpreters;

namespace ClusterEstimation.Methods.Scripts;

/// <summary>What the three kinds of script have in common.</summary>
internal interface IScriptSettings : IRunsScript
{
    const string FilesDescription = "Other files that the script imports, sources or opens. They are copied beside it on each worker.";
    const string ParametersDescription = "Anything that the script's functions are to get as p. Under vary, write parameters.NAME.";
    const string TimeDescription = "The seconds that one call may take. One that takes longer is a counted failure.";
    const string MemoryDescription = "The MiB that each interpreter may use, on Linux. A call that needs more is a counted failure.";
    const string VersionsDescription = "The versions of the interpreter and packages that a worker must have. By "
        + "default, this machine's.";
    const string VersionsExample = "{python: 3.12.3, numpy: 2.1.0}";
    const double UsualSeconds = 600;
    const int UsualMebibytes = 2048;

    ScriptFile Script { get; }

    IReadOnlyList<ScriptFile>? Files { get; }

    FreeBlock Parameters { get; }

    double TimeLimit { get; }

    int MemoryLimit { get; }

    IReadOnlyDictionary<string, string>? Versions { get; }

    ScriptNeeds? IRunsScript.Needs => IsRead && IsSpecified ? new(Language.OfFile(Script.Name)!.Name, Versions!) : null;

    /// <summary>Whether it needs no trial of the script to fill it in.</summary>
    bool IsSpecified { get; }

    private bool IsRead => this.AllFiles().All(file => file.Content is not null);

    IScriptSettings With(ScriptFile script, IReadOnlyList<ScriptFile>? files, IReadOnlyDictionary<string, string>? versions);

    /// <summary>Calls like the job's own, for a trial.</summary>
    ScriptCalls TrialCalls(long seed);
}

internal static class ScriptSettings
{
    public static IEnumerable<ScriptFile> AllFiles(this IScriptSettings settings) => [settings.Script, .. settings.Files ?? []];

    public static ScriptProgram Program(this IScriptSettings settings)
    {
        ProgramFile[] files = [.. settings.AllFiles().Select(file => new ProgramFile(file.Name, file.Content!.Attachment!, file.Content.Digest))];
        return new(Language.OfFile(settings.Script.Name)!, files, settings.MemoryLimit)
        {
            Versions = settings.Versions ?? new Dictionary<string, string>(),
            TimeLimit = settings.TimeLimit,
        };
    }

    /// <exception cref="SettingException">It cannot be run.</exception>
    public static void ValidateScript(this IScriptSettings settings)
    {
        if (Language.OfFile(settings.Script.Name) is null)
            throw new SettingException("script", $"expected a file that ends in .py or .R, not {settings.Script.Name}.");
        if (settings.AllFiles().CountBy(file => file.Name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            throw new SettingException("files", $"two of the script's files are named {twice}.");
        if (settings.Versions is { Count: > 300 } || settings.Versions?.Any(one => one.Key.Length + one.Value.Length > 200) == true)
            throw new SettingException("versions", "it may list 300 packages, each in 200 characters.");
    }

    /// <summary>What the script's text and its trial give reason to doubt.</summary>
    public static IEnumerable<ResultWarning> Warnings(this IScriptSettings settings, params string[] gridded)
    {
        if (settings.Script.Doubt is { } code)
            yield return new(code, ScriptTrial.Explain(code, settings.Script.Name));

        // A slip under vary would otherwise give the same design under several labels.
        bool IsNamed(string name) =>
            settings.AllFiles().Any(file => file.Content!.Attachment.AsSpan().IndexOf(System.Text.Encoding.UTF8.GetBytes(name)) >= 0);
        if (settings.Parameters.Parse().Select(entry => entry.Key).Union(gridded).Where(name => !IsNamed(name)).ToArray() is [_, ..] unused)
        {
            yield return new(
                "unused-parameter", $"The script never names {Words.And(unused)}, which may therefore have had no effect. Check the spelling.");
        }
    }
}
