using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Reports.Answers;

/// <summary>The facts that one table or figure of a layout asks for. A name that the result lacks is an error.</summary>
internal sealed class Selection
{
    private readonly Subject _subject;
    private readonly ExhibitLayout _layout;
    private readonly string _key;

    /// <param name="subject">The result.</param>
    /// <param name="layout">What is asked for.</param>
    /// <param name="key">Its key in a job file.</param>
    /// <param name="arrangedBy">Any names under keys that only tables or only figures have.</param>
    public Selection(Subject subject, ExhibitLayout layout, string key, IEnumerable<string> arrangedBy)
    {
        (_subject, _layout, _key) = (subject, layout, key);
        var filled = subject.Result.Tables.Where(one => one.RowCount > 0).Select(one => one.Name);
        var table = (layout.From is { } name ? subject.Find(name) : MainAnswer.SourceOf(subject)) ?? throw Error(
            $"the result has no table {Wording.Quote(layout.From ?? SummaryTable.Name)} with rows. "
            + Wording.Suggest(layout.From ?? "", filled, "tables"));
        var chosenBy = layout.Where?.All.Select(condition => condition.Column) ?? [];
        Source = new FactSource(subject, table, [.. arrangedBy, .. layout.Rows ?? [], .. layout.Panels ?? [], .. chosenBy]);
    }

    public FactSource Source { get; }

    public SettingException Error(string problem) =>
        new(_key, _layout.Name is { } name ? $"in {Wording.Quote(name)}, {problem}" : problem);

    public FactTable Read(IReadOnlyList<string> statistics)
    {
        if (statistics.FirstOrDefault(name => !Source.Statistics.Contains(name)) is { } unknown)
        {
            throw Error($"the table '{Source.Table.Name}' has no statistic {Wording.Quote(unknown)}. "
                + Wording.Suggest(unknown, Source.Statistics, "statistics"));
        }

        var facts = (_layout.Where?.All ?? []).Aggregate(Source.Read(statistics), Keep);
        return facts.Facts.Count > 0 ? facts : throw Error("no number is left to show.");
    }

    /// <summary>The dimensions that some names stand for. A setting may go by the last part of its key.</summary>
    public List<int> Find(IEnumerable<string>? names) => [.. (names ?? []).SelectMany(Find)];

    public void RequireDistinct(params List<int>[] roles)
    {
        var uses = roles.SelectMany(role => role).CountBy(dimension => dimension);
        if (uses.FirstOrDefault(count => count.Value > 1) is { Value: > 1 } twice)
            throw Error($"{Wording.Quote(Source.Dimensions[twice.Key])} is used in two places.");
    }

    private static bool Matches(Datum value, string written) => value.ToString() == written
        || (value.Number is { } number && double.TryParse(written, out var other) && number == other);

    private List<int> Find(string name)
    {
        var dimensions = Source.Dimensions.Index().ToList();
        var found = dimensions.FindAll(dimension => dimension.Item == name) is [var exact, ..] ? [exact]
            : dimensions.FindAll(dimension => dimension.Item.EndsWith($".{name}", StringComparison.Ordinal));
        if (found is [var only])
            return [only.Index];
        return name == FactTable.Design && _subject.Designs.IsCampaign
            ? [.. Enumerable.Range(0, _subject.Designs.Varied.Count)]
            : throw Error($"{Wording.Quote(name)} is not one thing to arrange by. "
                + $"{Wording.List(Source.Dimensions, "choices")}");
    }

    private FactTable Keep(FactTable facts, RowCondition condition)
    {
        var dimension = Find(condition.Column) is [var only] ? only : throw Error("'where' takes the settings one by one.");
        var present = facts.Values[dimension];
        Datum ValueFor(string written) => present.FindIndex(value => Matches(value, written)) is >= 0 and var place
            ? present[place]
            : throw Error($"{condition.Column} is never {Wording.Quote(written)} there. "
                + Wording.Suggest(written, present.Select(value => value.ToString()), "values"));

        var wanted = condition.Values.Select(ValueFor).Distinct().ToList();
        var ordered = facts with { Values = [.. facts.Values.Select((all, i) => i == dimension ? wanted : all)] };
        return ordered.Holding([.. facts.Facts.Where(fact => wanted.Contains(fact.Keys[dimension]))]);
    }
}
