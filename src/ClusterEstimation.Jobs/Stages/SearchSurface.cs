namespace ClusterEstimation.Jobs.Stages;

/// <summary>The outcome of a grid search: the criterion at every point.</summary>
public sealed class SearchSurface
{
    private readonly Rows _rows;

    internal SearchSurface(Rows rows) => _rows = rows;

    /// <summary>The criterion at a point.</summary>
    public double Criterion(int point) => _rows[point][0];

    /// <summary>The other numbers that a point gave.</summary>
    public ReadOnlySpan<double> Outputs(int point) => _rows[point][1..];

    /// <summary>Up to <paramref name="count"/> points with a finite criterion, lowest first; a tie goes to the earlier point.</summary>
    public IReadOnlyList<int> Best(int count) =>
        [.. Enumerable.Range(0, _rows.Count).Where(point => double.IsFinite(Criterion(point))).OrderBy(Criterion).Take(count)];
}
