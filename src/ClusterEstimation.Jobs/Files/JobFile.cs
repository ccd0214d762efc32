using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Files;

/// <summary>A series, the file that it came from, and notes on whatever was skipped or reordered on the way.</summary>
internal sealed record SeriesReading(Series Series, string Path, IReadOnlyList<string> Notes);

/// <summary>Reads a data file. The key of a <see cref="SettingException"/> that it throws is a key of the data block.</summary>
internal delegate SeriesReading SeriesFileReader(SeriesSource source);

/// <summary>A checked job with the data that its file names.</summary>
internal sealed record JobFile(string Path, Job Job, IReadOnlyList<SeriesReading> Data)
{
    public const int MaxBytes = 1 << 20;

    /// <param name="path">The job file.</param>
    /// <param name="overrides">Each <c>KEY=VALUE</c>, with dots between nested keys.</param>
    /// <param name="catalogue">The methods that the job may name.</param>
    /// <param name="readSeries">Reads data files.</param>
    public static JobFile Load(string path, IEnumerable<string> overrides, MethodCatalogue catalogue, SeriesFileReader readSeries)
    {
        var document = YamlReader.ReadFile(ReadText(path), path);
        var root = document as MapNode
            ?? throw new Place(path).Error("this is not a job file, which is a block of keys such as 'method: …'. 'clest new' prints one.");
        root = overrides.Aggregate(root, Override);

        var readings = new List<SeriesReading>();
        Series Resolve(Node block, string key)
        {
            var source = (SeriesSource)SeriesType.Source.Read(block, key, defaultValue: null, Resolve);
            try
            {
                var onCommandLine = root.PlaceOf($"{key}.file").Line == 0;
                readings.Add(readSeries(source with { File = Locate(source.File, path, onCommandLine) }));
                return readings[^1].Series;
            }
            catch (SettingException error)
            {
                throw new SettingException($"{key}.{error.Key}", error.Problem);
            }
        }

        return new JobFile(path, JobBinder.Bind(root, catalogue, Resolve), readings);
    }

    private static string ReadText(string path)
    {
        try
        {
            using var reader = new StreamReader(path);
            var text = new char[MaxBytes + 1];
            var length = reader.ReadBlock(text);
            return length <= MaxBytes ? new string(text, 0, length) : throw new Place(path).Error("a job file may be at most 1 MiB.");
        }
        catch (Exception error) when (FileProblem.Describe(error, path) is { } problem)
        {
            throw new InputException($"Cannot read the job file {path}: {problem}");
        }
    }

    private static MapNode Override(MapNode root, string assignment)
    {
        var place = new Place($"--set {Wording.Quote(assignment)}");
        if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, var text] || key.Split('.').Contains(""))
            throw place.Error("expected KEY=VALUE, such as draws=999 or data.column=price.");
        if (key.Count('.') >= YamlReader.MaxDepth)
            throw place.Error($"keys are nested more than {YamlReader.MaxDepth} deep.");

        // Anything else is taken as it is, so that a path or a column name needs no YAML quoting.
        var value = text is "" or "null" or ['[' or '{' or '"' or '\'', ..] ? YamlReader.ReadFragment(text, place) : new ScalarNode(place, text);
        return root.With(key.Split('.'), value);
    }

    /// <summary>A path is relative to the job file. One typed on the command line may instead be relative to the current folder.</summary>
    private static string Locate(string file, string jobPath, bool onCommandLine)
    {
        var besideJob = System.IO.Path.Combine(System.IO.Path.GetDirectoryName(jobPath) ?? "", file);
        if (!onCommandLine || !File.Exists(besideJob))
            return onCommandLine ? file : besideJob;
        return File.Exists(file) && System.IO.Path.GetFullPath(file) != System.IO.Path.GetFullPath(besideJob)
            ? throw new SettingException("file", $"both {file} and {besideJob} exist; give the full path of the one you mean.")
            : besideJob;
    }
}
