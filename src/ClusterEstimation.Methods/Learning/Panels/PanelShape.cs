using System.Runtime.CompilerServices;

namespace ClusterEstimation.Methods.Learning.Panels;

/// <summary>Which cohorts are observed in which periods. Periods count from the series' first row, and cells are in order of period, then birth.</summary>
internal sealed class PanelShape
{
    private readonly int[][] _cellsOfPeriod;

    /// <param name="cells">Distinct, and in that order.</param>
    public PanelShape(IReadOnlyList<(int Period, int Birth)> cells)
    {
        (Periods, Births) = ([.. cells.Select(cell => cell.Period).Distinct()], [.. cells.Select(cell => cell.Birth).Distinct().Order()]);
        CohortOf = [.. cells.Select(cell => Array.BinarySearch(Births, cell.Birth))];
        PeriodOf = [.. cells.Select(cell => Array.BinarySearch(Periods, cell.Period))];
        Starts = [.. Enumerable.Range(0, cells.Count).Where(cell => cell == 0 || PeriodOf[cell] != PeriodOf[cell - 1]), cells.Count];
        _cellsOfPeriod = [.. Starts.Zip(Starts.Skip(1), (first, end) => Enumerable.Range(first, end - first).ToArray())];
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
    /// <remarks>Sums are taken about the first value, so that a large common level leaves no rounding behind.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Demean(double[] values, Effects effects)
    {
        foreach (var cells in effects == Effects.Time ? _cellsOfPeriod : CellsOfCohort)
        {
            var (origin, sum) = (values[cells[0]], 0.0);
            foreach (var cell in cells)
                sum += values[cell] - origin;
            sum /= cells.Length;
            foreach (var cell in cells)
                values[cell] = values[cell] - origin - sum;
        }
    }
}
