using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Methods.SimulatedMoments.Statistics;

internal enum StatisticKind
{
    Mean,

    /// <summary>With divisor n − 1. Variances, deviations and correlations are formulas of it.</summary>
    Covariance,

    /// <summary>R's type 7.</summary>
    Quantile,

    /// <summary>In the regression of the first series on a constant and the others.</summary>
    Slope,
}

/// <summary>A number that sums up a sample, over the rows in which all its series exist.</summary>
/// <param name="Kind">Which.</param>
/// <param name="Series">Terms that vary from row to row.</param>
/// <param name="First">Among those, one of a covariance's two, or a slope's regressor.</param>
/// <param name="Second">A covariance's other.</param>
/// <param name="Probability">A quantile's.</param>
internal sealed record Statistic(StatisticKind Kind, int[] Series, int First = 0, int Second = 0, double Probability = 0);

/// <summary>A series that is made from the whole of another, within each unit.</summary>
/// <param name="Input">That other.</param>
/// <param name="Smoothing">λ for the Hodrick-Prescott cycle; null for the deviation from the unit's mean.</param>
/// <param name="Companions">Series that must exist too in the rows that it uses.</param>
internal sealed record Filter(int Input, double? Smoothing, int[] Companions);

/// <summary>What a model's statistics and filters are. Filter k is the variable numbered −1 − k.</summary>
internal sealed class Definitions(List<Statistic> statistics, List<Filter> filters)
{
    public IReadOnlyList<Statistic> Statistics => statistics;

    public IReadOnlyList<Filter> Filters => filters;

    public Definitions Copy() => new([.. statistics], [.. filters]);

    public Filter? FilterOf(Term variable) => variable.A < 0 ? filters[-1 - variable.A] : null;

    /// <returns>Its leaf.</returns>
    public int Add(Graph graph, Statistic statistic) => graph.Leaf(Op.Statistic, Number(
        statistics, statistic, other =>
            other with { Series = statistic.Series } == statistic && other.Series.SequenceEqual(statistic.Series)));

    /// <returns>Its leaf.</returns>
    public int Add(Graph graph, Filter filter) => graph.Leaf(Op.Variable, -1 - Number(
        filters, filter, other => other with { Companions = filter.Companions } == filter
            && other.Companions.SequenceEqual(filter.Companions)));

    /// <summary>Some terms, with the series behind their statistics and filters.</summary>
    public List<int> Expand(Graph graph, IEnumerable<int> terms)
    {
        List<int> found = [.. terms];
        for (var i = 0; i < found.Count && statistics.Count + filters.Count > 0; i++)
        {
            var behind = graph.Reach(found[i]).Select(id => graph[id]).SelectMany(term => term switch
            {
                { Op: Op.Statistic } => statistics[term.A].Series,
                { Op: Op.Variable } when FilterOf(term) is { } filter => [filter.Input, .. filter.Companions],
                _ => [],
            });
            found.AddRange([.. behind.Except(found)]);
        }

        return found;
    }

    /// <summary>Whether a term stands for a statistic or a filtered series.</summary>
    public bool Defines(Term term) => term.Op == Op.Statistic || (term.Op == Op.Variable && FilterOf(term) is not null);

    private static int Number<T>(List<T> known, T one, Predicate<T> isSame)
    {
        if (!known.Exists(isSame))
            known.Add(one);
        return known.FindIndex(isSame);
    }
}
