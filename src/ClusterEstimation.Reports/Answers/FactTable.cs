using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Reports.Answers;

/// <summary>One number of a result, with what is known of its uncertainty.</summary>
/// <param name="Keys">Its value in each of <see cref="FactTable.Dimensions"/>.</param>
/// <param name="Value">Missing for an interval.</param>
internal sealed record Fact(Datum[] Keys, Datum Value)
{
    public string Statistic => Keys[^1].ToString();

    /// <summary>Its standard error; in a study, the Monte Carlo one.</summary>
    public double? Error { get; init; }

    /// <summary>The size of the uncertainty that its digits should follow, if it is not <see cref="Error"/>.</summary>
    public double? Precision { get; init; }

    public double? PValue { get; init; }

    public double? Lower { get; init; }

    public double? Upper { get; init; }

    public double? Replications { get; init; }

    public bool HasHeavyTails { get; init; }

    /// <summary>Whether it is a test's statistic, which a regression lists among its estimates.</summary>
    public bool IsTest => Statistic == "estimate" && PValue is not null && (Error ?? Lower ?? Upper) is null;
}

/// <summary>A table of a result, taken apart into single numbers that can be arranged in any way.</summary>
/// <param name="Dimensions">What tells the facts apart: settings, the estimator, the parameter, and last the
/// statistic.</param>
/// <param name="Facts">In the order that is wanted.</param>
internal sealed record FactTable(IReadOnlyList<string> Dimensions, IReadOnlyList<Fact> Facts)
{
    public const string Statistic = "statistic", Design = "design", Interval = "interval";

    /// <summary>How many of the first dimensions tell designs apart.</summary>
    public int Settings { get; init; }

    public bool IsSimulated { get; init; }

    /// <summary>Each dimension's values, in the order to show them.</summary>
    public required IReadOnlyList<List<Datum>> Values { get; init; }

    /// <summary>The dimensions that have several values.</summary>
    public List<int> Changing => [.. Enumerable.Range(0, Dimensions.Count).Where(dimension => Values[dimension].Count > 1)];

    private Dictionary<Datum, int>[] Ranks =>
        field ??= [.. Values.Select(values => values.Index().ToDictionary(value => value.Item, value => value.Index))];

    /// <summary>The same dimensions with other facts. Values keep their order, and any new ones come last.</summary>
    public FactTable Holding(IReadOnlyList<Fact> facts) => new(Dimensions, facts)
    {
        Values = [.. Values.Select((known, i) => Present(known, [.. facts.Select(fact => fact.Keys[i])]))],
        Settings = Settings,
        IsSimulated = IsSimulated,
    };

    /// <summary>The place of the table's own dimension of this name; or −1.</summary>
    public int Own(string name) =>
        Enumerable.Range(Settings, Dimensions.Count - Settings)
            .FirstOrDefault(i => Table.WithoutOwnPrefix(Dimensions[i]) == name, -1);

    /// <summary>The facts by their values in some dimensions, in order. The last dimension changes fastest.</summary>
    public List<FactGroup> Group(IEnumerable<Fact> facts, IReadOnlyList<int> dimensions)
    {
        var groups = facts.GroupBy(fact => RankOf(fact, dimensions)).OrderBy(group => group.Key);
        return [.. groups.Select(group => new FactGroup(group.Key, [.. dimensions.Select(d => group.First().Keys[d])], [.. group]))];
    }

    /// <summary>The place of a fact's values among all that some dimensions could have together.</summary>
    public Int128 RankOf(Fact fact, IReadOnlyList<int> dimensions)
    {
        Int128 rank = 0;
        foreach (var dimension in dimensions)
            rank = (rank * Values[dimension].Count) + Ranks[dimension][fact.Keys[dimension]];
        return rank;
    }

    public string Label(Labels labels, IEnumerable<int> dimensions, FactGroup group) =>
        labels.Conditions(dimensions.Select(dimension => Dimensions[dimension]), group.Keys);

    private static List<Datum> Present(List<Datum> known, List<Datum> met) => [.. known.Intersect(met).Union(met)];
}

internal sealed record FactGroup(Int128 Rank, Datum[] Keys, List<Fact> Facts);
