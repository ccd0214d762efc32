using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Reports.Answers;

/// <summary>Which numbers of a result answer its job's question, when the user has not said.</summary>
internal static class MainAnswer
{
    private const int MostRowsOfAnyTable = 60, MostValues = 7;

    private static readonly string[] Rates = ["rejection_rate", "size_adjusted_power"];

    private static readonly string[] OfEpisodes = ["n", "adf", "sadf", "gsadf", "p_gsadf", "episodes"];

    private static readonly string[] Bookkeeping =
        ["n", "rows", "simulated_rows", "window_rows", "tau", "newey_west_lag", "draws", "cells", "cells_undecided"];

    /// <summary>Null for a result that is only a long series, or a paper's replication.</summary>
    public static Table? SourceOf(Subject subject)
    {
        if ((subject.Summary ?? subject.Find(Subject.Estimates)) is { } usual)
            return usual;
        if (subject.Designs.IsCampaign)
            return subject.Find(CampaignTables.Designs) is { } table
                && table.Columns.Count > subject.Designs.Varied.Count ? table : null;
        return subject.Result.Tables is [{ RowCount: > 0 and <= MostRowsOfAnyTable } first, ..]
            && !ComparisonTable.Fits(first)
            && first.Column(first.Columns[0]).Select(name => name.Text).OfType<string>().Distinct().Count() == first.RowCount
            ? first
            : null;
    }

    /// <summary>The first is also the one to draw.</summary>
    public static List<string> StatisticsOf(Subject subject, FactSource source)
    {
        bool IsThere(string name) => source.Statistics.Contains(name)
            && (name == "estimate" || source.Read([name]).Facts.Any(fact => (fact.Value.Number ?? fact.Lower ?? fact.Upper) is not null));
        List<string> Present(params string[] names) => [.. names.Where(IsThere)];
        if (SummaryTable.Fits(source.Table))
            return OfStudy(subject, source);
        if (source.Table.Name == Subject.Estimates && source.Statistics.Contains("estimate"))
        {
            return subject.Designs.IsCampaign
                ? Present("estimate", FactTable.Interval)
                : Present("estimate", "se", "se_clustered", "se_paper", FactTable.Interval, "p_value");
        }

        var own = source.Statistics.Where(name => !name.EndsWith("mc_se", StringComparison.Ordinal) && name != FactTable.Interval).ToList();
        if (source.Table.Name != CampaignTables.Designs)
            return own;
        if (OfEpisodes.All(own.Contains))
            return [.. OfEpisodes];
        bool Changes(string name) => source.Read([name]).Facts.DistinctBy(fact => fact.Value).Skip(1).Any();
        return [.. own.OrderBy(name => (Bookkeeping.Contains(name), !Changes(name))).Take(MostValues)];
    }

    /// <summary>
    /// The tables of a layout that names none. A study of both estimators and tests has one of each, the larger first.
    /// </summary>
    public static List<TableLayout> TablesOf(Subject subject)
    {
        if (subject.Summary is not { } summary)
            return SourceOf(subject) is null ? [] : [new()];
        var source = new FactSource(subject, summary, named: []);
        var (statistics, rates) = (OfStudy(subject, source), Rates.Where(source.Statistics.Contains).ToList());
        var (centres, rejections) = (source.Read(["mean"]), source.Read(["rejection_rate"]));
        var parameter = centres.Own("parameter");
        var tested = rejections.Values[parameter].Except(centres.Values[parameter]).ToList();
        if (tested.Count == 0 || statistics.SequenceEqual(rates))
            return [new()];

        TableLayout Table(List<string> shown, List<Datum> parameters) => new()
        {
            Statistics = shown,
            Where = new([new(source.Dimensions[parameter], parameters.ConvertAll(name => name.ToString()))]),
        };
        var (accuracy, tests) = (Table(statistics, centres.Values[parameter]), Table(rates, tested));
        return rejections.Facts.Count(fact => tested.Contains(fact.Keys[parameter])) > centres.Facts.Count
            ? [tests, accuracy with { Name = "accuracy_table" }]
            : [accuracy, tests with { Name = "tests_table" }];
    }

    private static List<string> OfStudy(Subject subject, FactSource source)
    {
        List<string> Present(params string[] names) => [.. names.Where(source.Statistics.Contains)];
        var centres = source.Read(["mean"]);
        var allButEstimator = Enumerable.Range(0, centres.Dimensions.Count).Except([centres.Own("estimator")]).ToList();

        // Estimators with the same estimates differ only in their standard errors or tests.
        var comparesTests = centres.Group(centres.Facts, allButEstimator)
            .TrueForAll(same => same.Facts.Count > 1 && same.Facts.DistinctBy(fact => fact.Value).Count() == 1);
        if (comparesTests && Present(Rates) is [_, ..] rates)
            return rates;

        var isHeavy = centres.Facts.Any(fact => fact.HasHeavyTails);
        var accuracy = source.Statistics.Contains("bias")
            ? Present("bias", "rmse", isHeavy ? "median_abs_error" : "")
            : Present("mean", "sd", "q5", "q50", "q95");

        // Unless it is of another hypothesis, the rejection rate is only one minus the coverage.
        var coverage = Present("coverage", "interval_coverage");
        List<string> all = subject.Designs.HasHypothesis || !source.Statistics.Contains("bias")
            ? [.. Present(Rates), .. accuracy, .. coverage]
            : [.. accuracy, .. coverage.Count > 0 ? coverage : Present(Rates)];
        return all.Count > 0 ? all : [.. source.Statistics];
    }
}
