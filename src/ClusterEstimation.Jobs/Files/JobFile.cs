using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Jobs.Files;

/// <summary>A checked job with the data that its file names.</summary>
internal sealed record JobFile(string Path, Job Job, IReadOnlyList<SeriesReading> Data)
{
    public const int MaxBytes = 1 << 20;

    /// <summary>The path that stands for standard input.</summary>
    public const string Piped = "-";

    /// <summary>Whether the text is the product's own, so that there is no file at <see cref="Path"/>.</summary>
    public bool IsBuiltIn { get; init; }

    /// <summary>The job as it was written, for the places in messages.</summary>
    private MapNode Written { get; init; } = new(new Place(Path), []);

    /// <summary>How its result is to be shown.</summary>
    public LayoutFile Layout { get; private init; } = LayoutFile.Default;

    /// <summary>What a cluster calls the job.</summary>
    public string Name => Job.Name ?? JobName.OfFile(Path);

    /// <param name="text">The job file's text.</param>
    /// <param name="path">Where it is, for messages and for paths in it.</param>
    /// <param name="overrides">Each <c>KEY=VALUE</c>, with dots between nested keys.</param>
    /// <param name="catalogue">The methods that the job may name.</param>
    /// <param name="readSeries">Reads data files.</param>
    public static JobFile Parse(string text, string path, IEnumerable<string> overrides, MethodCatalogue catalogue, SeriesFileReader readSeries)
    {
        var document = YamlReader.ReadFile(text, path == Piped ? "The job" : path);
        var root = document as MapNode
            ?? throw new Place(document.Place.Source).Error("this is not a job file, which is a block of keys such as 'method: …'. 'clest new' prints one.");
        root = overrides.Aggregate(root, JobEdits.Override);

        // A method of the user's own may have a setting of that name, which then keeps its meaning.
        var method = catalogue.Methods.FirstOrDefault(one => one.Name == (root["method"] as ScalarNode)?.Text);
        var layout = method is not null && JobBinder.HasOwn(method, LayoutFile.Key)
            ? LayoutFile.Default
            : new LayoutFile(root);

        var data = new DataResolver(path, readSeries);
        var column = (root["data"] as MapNode)?["column"];
        var job = column is ListNode list ? JobEdits.OverColumns(root, list) : root;

        // Only the data show what a pattern and 'by' stand for. Each then becomes an entry under vary.
        var (pattern, isGrouped) = ((column as ScalarNode)?.Text, false);
        while (true)
        {
            try
            {
                return new(path, JobBinder.Bind(job, catalogue, data.Resolve), data.Readings) { Written = job, Layout = layout };
            }
            catch (ColumnPatternException found) when (found.Pattern == pattern)
            {
                var names = found.Matches.Select(name => new ScalarNode(column!.Place, name));
                (job, pattern) = (JobEdits.OverColumns(job, new ListNode(column!.Place, [.. names])), null);
            }
            catch (GroupsException found) when (!isGrouped)
            {
                (job, isGrouped) = (JobEdits.OverGroups(job, found), true);
            }
        }
    }

    /// <summary>The same job with other settings for each design, which are checked as written ones are.</summary>
    public JobFile WithSettings(Func<IReadOnlyList<Design>, IEnumerable<object>> change)
    {
        var (designs, size) = (new List<Design>(), new JobSize(Job.Designs.Count, Job.Varied.Count));
        JobBinder.Placed(Written, () =>
        {
            foreach (var (old, settings) in Job.Designs.Zip(change(Job.Designs)))
            {
                designs.Add(old.Method.CreateDesign(settings, JobSeed.Written(old.Seed)) with { Seed = old.Seed, Labels = old.Labels });
                size.Add(designs[^1], designs[^1].Describe());
            }
        });
        var job = new Job(designs, Job.Varied);
        return this with { Job = Job.Name is { } name ? job.Named(name) : job };
    }

    public static string ReadText(string path)
    {
        if (path == Piped && !Console.IsInputRedirected)
            throw new InputException($"'{Piped}' means a job on standard input, but nothing is piped in.");
        try
        {
            using var file = path == Piped ? Console.OpenStandardInput() : File.OpenRead(path);
            var bytes = new byte[MaxBytes + 1];
            var length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return length <= MaxBytes ? TextEncodings.Decode(bytes.AsSpan(0, length)) : throw new Place(path).Error("a job file may be at most 1 MiB.");
        }
        catch (Exception error) when (FileProblem.Describe(error, path) is { } problem)
        {
            throw new InputException($"Cannot read the job file {path}: {problem}");
        }
    }
}
