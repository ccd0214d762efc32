using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Methods.Scripts.Inputs;

namespace ClusterEstimation.Methods.Scripts;

/// <summary>Reads the files that a job's designs name, each once. Their names are then paths within the script's folder.</summary>
internal sealed class ScriptSources(string jobPath)
{
    private const int MostBytes = 16 << 20, MostFiles = 200;

    private readonly Dictionary<string, Series> _read = [];

    /// <summary>Those of the scripts, as the user would write them.</summary>
    public List<string> ScriptPaths { get; } = [];

    /// <exception cref="SettingException">A file cannot be read.</exception>
    public IScriptSettings Read(IScriptSettings settings)
    {
        if (settings.Files?.Count > MostFiles)
            throw new SettingException("files", $"a script may have at most {MostFiles} other files. Make a package of them.");
        var script = Locate(settings.Script, "script");
        if (!ScriptPaths.Contains(script))
            ScriptPaths.Add(script);

        var folder = Path.GetDirectoryName(Path.GetFullPath(script))!;
        ScriptFile Load(string path, string key)
        {
            var within = Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/');
            var isOutside = within.StartsWith("../", StringComparison.Ordinal) || Path.IsPathRooted(within);
            return new(isOutside ? Path.GetFileName(path) : within) { Content = ContentOf(path, key) };
        }

        var files = settings.Files?.Select(file => Load(Locate(file, "files"), "files")).ToList();
        return settings.With(Load(script, "script"), files, settings.Versions);
    }

    private string Locate(ScriptFile file, string key)
    {
        try
        {
            return DataPath.Locate(file.Name, jobPath, file.IsOnCommandLine);
        }
        catch (SettingException error)
        {
            throw new SettingException(key, error.Problem);
        }
    }

    private Series ContentOf(string path, string key)
    {
        if (_read.TryGetValue(path, out var known))
            return known;
        try
        {
            using var file = File.OpenRead(path);
            var bytes = new byte[file.CanSeek && file.Length <= MostBytes ? file.Length : throw TooLarge(path, key)];
            file.ReadExactly(bytes);
            return _read[path] = Series.Attached("file", bytes, doubts: []);
        }
        catch (Exception error) when (FileProblem.Describe(error, path) is { } problem)
        {
            throw new SettingException(key, $"cannot read {path}: {problem}");
        }
    }

    private static SettingException TooLarge(string path, string key) => new(key, $"{path} must be an ordinary file of at most {MostBytes >> 20} MiB.");
}
