using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Reports.Answers;

/// <summary>What the <c>job</c> of a result says of its designs.</summary>
internal sealed class Designs
{
    private const double UsualLevel = 0.95;

    private readonly OrderedDictionary<string, List<Datum>> _values = [];

    public Designs(ResultDocument document)
    {
        // A replay describes one design of its job, so the tables decide whether this is a campaign.
        var table = document.Result.Tables.FirstOrDefault(table => table.Name == CampaignTables.Designs);
        foreach (var (key, values) in document.Job["vary"] as JsonObject ?? [])
        {
            if (table?.IndexOf(key) == _values.Count && values is JsonArray list)
                _values[key] = [.. list.Select(value => value is JsonValue one ? DatumJson.Read(one) : Datum.Missing)];
        }

        Finished = _values.Count == 0 ? 1 : table!.RowCount;
        Draws = document.Job["draws"] is JsonValue draws ? DatumJson.Read(draws).Number : null;
        HasHypothesis = document.Job["hypothesis"] is not null;
        var isVaried = Varied.Any(key => key.Split('.')[^1] == "level")
            || _values.Values.SelectMany(values => values).Any(value => value.Text?.Contains("level:") == true);
        Level = isVaried ? null : LevelsIn(document.Job).DefaultIfEmpty(UsualLevel).Distinct()
            .ToList() is [> 0 and var only] ? only : null;
    }

    /// <summary>The keys under <c>vary</c>, with which every table of a campaign starts.</summary>
    public IReadOnlyList<string> Varied => _values.Keys;

    public bool IsCampaign => _values.Count > 0;

    /// <summary>Those that the result has.</summary>
    public int Finished { get; }

    /// <summary>Those that the job has.</summary>
    public int Count => _values.Values.Aggregate(1, (count, values) => count * values.Count);

    /// <summary>The confidence level of all intervals and tests; null if they differ.</summary>
    public double? Level { get; }

    /// <summary>Of a simulated test, if every design has as many.</summary>
    public double? Draws { get; }

    /// <summary>Whether a study tests another value than the true one.</summary>
    public bool HasHypothesis { get; }

    /// <summary>As "95% ", or nothing.</summary>
    public string Percent => Level is { } level ? $"{100 * (decimal)level:0.####}% " : "";

    public IReadOnlyList<Datum> ValuesOf(string key) => _values.GetValueOrDefault(key) ?? [];

    public Datum[] Of(Table table, int row) => [.. Enumerable.Range(0, _values.Count).Select(column => table[row, column])];

    /// <summary>A design's place in its job, from 0. The last key changes fastest.</summary>
    public int NumberOf(IReadOnlyList<Datum> design) =>
        _values.Values.Zip(design).Aggregate(0, (number, key) => (number * key.First.Count) + key.First.IndexOf(key.Second));

    /// <summary>A study's is under <c>fit</c> or at the top. One that differs by design counts as 0.</summary>
    private static IEnumerable<double> LevelsIn(JsonObject job)
    {
        JsonNode?[] blocks = job["fit"] is JsonArray fits ? [job, .. fits] : [job, job["fit"]];
        return blocks.OfType<JsonObject>().Select(block => block["level"] ?? block["by_design"]).OfType<JsonNode>()
            .Select(level => level is JsonValue number ? DatumJson.Read(number).Number ?? 0 : 0);
    }
}
