using System.Diagnostics;
using ClusterEstimation.Jobs.Scripts;

namespace ClusterEstimation.Methods.Scripts.Interpreters;

/// <summary>Starts interpreters as children of this process, with none of its environment but what finds their packages.</summary>
internal sealed class LocalLauncher(bool inForeground = false) : Launcher
{
    private static readonly string[] KeptVariables =
    [
        "PATH", "HOME", "USER", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "DYLD_FALLBACK_LIBRARY_PATH",
        "PYTHONPATH", "PYTHONHOME", "PYTHONUSERBASE", "VIRTUAL_ENV", "CONDA_PREFIX", "PYENV_ROOT", "PYENV_VERSION",
        "R_HOME", "R_LIBS", "R_LIBS_SITE", "R_LIBS_USER",
        "SystemRoot", "SystemDrive", "ComSpec", "PATHEXT", "USERPROFILE", "APPDATA", "LOCALAPPDATA",
    ];

    public override bool IsForeground => inForeground;

    protected override string CreateFolder() => Directory.CreateTempSubdirectory("clest-script-").FullName;

    protected override Launched Start(string folder, ScriptProgram program)
    {
        var (language, interpreter) = (program.Language, Find(program.Language));
        var isSupervised = !inForeground && !OperatingSystem.IsWindows();
        var start = isSupervised
            ? new ProcessStartInfo("/bin/sh", [Supervisor, Kibibytes(program), interpreter, .. language.Arguments])
            : new ProcessStartInfo(interpreter, language.Arguments);
        (start.WorkingDirectory, start.CreateNoWindow) = (folder, !inForeground);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = !inForeground;
        SetVariables(start, folder);
        if (inForeground)
            AllowDebugger(start, language);

        var process = Process.Start(start)!;
        var ended = process.WaitForExitAsync().ContinueWith(_ => "", TaskScheduler.Default);
        var printed = inForeground ? ended : Drain(() => process.StandardError.BaseStream);
        if (!inForeground)
            _ = Drain(() => process.StandardOutput.BaseStream);
        return new Launched(printed, () =>
        {
            if (isSupervised)
                process.StandardInput.Close();
            else if (!ended.Wait(TimeSpan.FromSeconds(inForeground ? 1 : 0)))
                process.Kill(entireProcessTree: true);
            ended.Wait(TimeSpan.FromSeconds(5));
            Remove(folder);
            process.Dispose();
        });
    }

    /// <summary>Links are not followed, since a virtual environment's interpreter is one.</summary>
    private static string Find(Language language)
    {
        var named = Environment.GetEnvironmentVariable(language.Variable) is { Length: > 0 } own ? own : null;
        var program = named ?? language.UsualProgram;
        var folders = Path.GetFileName(program) == program
            ? (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            : [""];
        var places = folders.Select(folder => Path.GetFullPath(Path.Combine(folder, program)));
        return places.SelectMany(place => OperatingSystem.IsWindows() ? [place, $"{place}.exe"] : new[] { place }).FirstOrDefault(File.Exists)
            ?? throw new UnfitHostException(named is null
                ? $"it has no {program} on its PATH, and {language.Variable} names no other"
                : $"it has no {program}, which {language.Variable} names");
    }

    private static void SetVariables(ProcessStartInfo start, string folder)
    {
        foreach (var name in start.Environment.Keys.Except(KeptVariables, StringComparer.OrdinalIgnoreCase).ToList())
            start.Environment.Remove(name);
        foreach (var (name, value) in FixedVariables)
            start.Environment[name] = value;
        start.Environment["TMPDIR"] = start.Environment["TEMP"] = start.Environment["TMP"] = Path.Combine(folder, "tmp");
    }

    /// <summary>R's browser needs an interactive session, which runs no file but its profile.</summary>
    private static void AllowDebugger(ProcessStartInfo start, Language language)
    {
        foreach (var name in (string[])["PYTHONBREAKPOINT", "TERM"])
            start.Environment[name] = Environment.GetEnvironmentVariable(name);
        if (language != Language.R || OperatingSystem.IsWindows())
            return;
        start.ArgumentList.Clear();
        foreach (var argument in (string[])["--interactive", "--no-save", "--no-environ", "--no-site-file", language.Driver])
            start.ArgumentList.Add(argument);
        start.Environment["R_PROFILE_USER"] = language.Driver;
    }
}
