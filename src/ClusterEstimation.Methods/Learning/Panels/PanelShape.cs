namespace ClusterEstimation.Methods.Learning.Panels;

/// <summary>Which cohorts are observed in which periods. Periods count from the series' first row, and cells are in order of period, then birth.</summary>
internal sealed class PanelShape
{
    /// <param name="cells">Distinct, and in that order.</param>
    public PanelShape(IReadOnlyList<(int Period, int Birth)> cells)
    {
        (Periods, Births) = ([.. cells.Select(cell => cell.Period).Distinct()], [.. cells.Select(cell => cell.Birth).Distinct().Order()]);
        CohortOf = [.. cells.Select(cell => Array.BinarySearch(Births, cell.Birth))];
        PeriodOf = [.. cells.Select(cell => Array.BinarySearch(Periods, cell.Period))];
        Starts = [.. Enumerable.Range(0, cells.Count).Where(cell => cell == 0 || PeriodOf[cell] != PeriodOf[cell - 1]), cells.Count];
        CellsOfCohort = [.. Enumerable.Range(0, cells.Count).GroupBy(cell => CohortOf[cell]).OrderBy(cohort => cohort.Key).Select(cohort => cohort.ToArray())];
    }

    public int Count => CohortOf.Length;

    public int[] Periods { get; }

    public int[] Births { get; }

    /// <summary>For each cell, its place in <see cref="Births"/>.</summary>
    public int[] CohortOf { get; }

    /// <summary>For each cell, its place in <see cref="Periods"/>.</summary>
    public int[] PeriodOf { get; }

    /// <summary>Each period's first cell, and then the count.</summary>
    public int[] Starts { get; }

    public int[][] CellsOfCohort { get; }

    /// <summary>n, from the first birth to the last period.</summary>
    public int Span => Periods[^1] - Births[0] + 1;

    public int AgeOf(int cell) => Periods[PeriodOf[cell]] - Births[CohortOf[cell]];

    /// <summary>Subtracts the mean of each period, or of each cohort.</summary>
    public void Demean(double[] values, Effects effects)
    {
        var (groupOf, groups) = effects == Effects.Time ? (PeriodOf, Periods.Length) : (CohortOf, Births.Length);
        var means = new double[groups];
        for (var cell = 0; cell < values.Length; cell++)
            means[groupOf[cell]] += values[cell];
        for (var group = 0; group < groups; group++)
            means[group] /= effects == Effects.Time ? Starts[group + 1] - Starts[group] : CellsOfCohort[group].Length;
        for (var cell = 0; cell < values.Length; cell++)
            values[cell] -= means[groupOf[cell]];
    }
}
