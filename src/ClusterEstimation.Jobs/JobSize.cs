using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Jobs;

/// <summary>The longest table in a design's result, and the setting that makes it long.</summary>
internal readonly record struct TableSize(long Rows, int Columns, string Setting);

/// <summary>
/// Adds up a job design by design, so that one which is too large is refused as soon as that is certain.
/// </summary>
/// <param name="designs">How many it has.</param>
/// <param name="varied">The keys under <c>vary</c>, each of which adds a column to every table.</param>
internal sealed class JobSize(int designs, int varied)
{
    public const long MaxCells = 150_000_000;
    public const long MaxKept = 1L << 30;
    public const int MaxSettingValues = 3_000_000;

    private int _added;
    private long _cells;
    private long _kept;
    private long _values;
    private long _characters;

    private string Which => _added < designs ? $"the first {_added:N0} of the {designs:N0} designs" : "the job";

    /// <param name="design">The next design.</param>
    /// <param name="description">Its <see cref="Design.Describe"/>.</param>
    /// <exception cref="SettingException">The job passes a limit.</exception>
    public void Add(Design design, JsonObject description)
    {
        _added++;
        AddSettings(description);
        var (rows, columns, setting) = design.Method.LongestTable(design);
        if ((_cells += rows * (columns + varied)) > MaxCells)
        {
            throw new SettingException(
                setting,
                $"{Which} would give {_cells:N0} table cells, and a result may have at most {MaxCells:N0}. " +
                $"Make {setting} smaller, or split the campaign into several jobs.");
        }

        if (design.Method is IStudy)
            AddKept(design.StudySettings, design.Layout.Width);
    }

    private void AddKept(StudySettings settings, int width)
    {
        static SettingException Refusal(string what, long limit, long fits) => new(
            "keep",
            $"{what} numbers from single replications; the limit is {limit:N0}. " + (fits >= 1000
                ? $"Set 'keep: {fits}' or less; all replications still count in the summary."
                : "Split the campaign into several jobs."));

        var kept = Math.Min(settings.Replications, settings.Keep) * width;
        var fits = Math.Min(StudyLayout.MaxKept, MaxKept / designs) / Math.Max(1, width);
        if (kept > StudyLayout.MaxKept)
            throw Refusal($"a design would keep {kept:N0}", StudyLayout.MaxKept, fits);
        if ((_kept += kept) > MaxKept)
            throw Refusal($"{Which} would keep {_kept:N0}", MaxKept, fits);
    }

    private void AddSettings(JsonObject description)
    {
        var before = _values;
        Count(description);
        if (_values - before <= YamlReader.MaxValues && _values <= MaxSettingValues
            && _characters <= JobPackage.MaxBytes)
            return;

        var longest = description.MaxBy(entry => entry.Value?.ToJsonString().Length).Key;
        throw new SettingException(
            longest,
            $"written out, the settings of {Which} hold {_values:N0} values and {_characters:N0} characters of text. " +
            $"The limits are {YamlReader.MaxValues:N0} values in a design, and {MaxSettingValues:N0} values and " +
            $"{JobPackage.MaxBytes >> 20} MiB in a job. Shorten {longest}, or split the campaign into several jobs.");
    }

    private void Count(JsonNode? node)
    {
        _values++;
        if (node is JsonValue value && value.TryGetValue(out string? text))
            _characters += text.Length;
        foreach (var inner in (node as JsonObject)?.Select(entry => entry.Value) ?? node as JsonArray ?? [])
            Count(inner);
    }
}
