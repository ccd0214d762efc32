using ClusterEstimation.Models.Simulation;

namespace ClusterEstimation.Methods.SimulatedMoments.Statistics;

/// <summary>The rows in which each of a plan's series exists. A lag never reaches another unit, or across a gap.</summary>
internal sealed class Presence
{
    /// <summary>A shorter series has no Hodrick-Prescott cycle.</summary>
    private const int ShortestFiltered = 3;

    private readonly Layout _layout;
    private readonly List<bool[]> _columns;

    /// <param name="plan">The series.</param>
    /// <param name="layout">The rows.</param>
    /// <param name="ofVariable">Where a variable of the process exists.</param>
    public Presence(SeriesPlan plan, Layout layout, Func<int, bool[]> ofVariable)
    {
        (_layout, _columns) = (layout, [.. plan.Variables.Select(ofVariable)]);
        foreach (var step in plan.Steps)
        {
            var exists = Of(step.Inputs);
            var stretches = step.Filter is null ? [] : StretchesOf(exists, isBrokenByGaps: step.Filter.Smoothing is not null);
            foreach (var row in stretches.Where(rows => step.Filter!.Smoothing is not null
                && rows.Length < ShortestFiltered).SelectMany(rows => rows))
            {
                exists[row] = false;
            }

            _columns.Add(exists);
            Filtered.Add([.. stretches.Where(rows => exists[rows[0]])]);
        }
    }

    /// <summary>For each step that is a filter, the sets of rows that it takes together.</summary>
    public List<int[][]> Filtered { get; } = [];

    public static int[] RowsOf(bool[] exists) => [.. Enumerable.Range(0, exists.Length).Where(row => exists[row])];

    /// <summary>Where all of some series exist.</summary>
    public bool[] Of(IEnumerable<View> series)
    {
        var exists = new bool[_layout.Rows];
        Array.Fill(exists, true);
        foreach (var (column, shift) in series.Distinct())
        {
            for (var unit = 0; unit < _layout.Units; unit++)
            {
                var (start, end) = (_layout.Start(unit), _layout.End(unit));
                for (var row = start; row < end; row++)
                    exists[row] &= row + shift >= start && row + shift < end && _columns[column][row + shift];
            }
        }

        return exists;
    }

    private List<int[]> StretchesOf(bool[] exists, bool isBrokenByGaps)
    {
        var (stretches, rows) = (new List<int[]>(), new List<int>());
        for (var unit = 0; unit < _layout.Units; unit++)
        {
            for (var row = _layout.Start(unit); row < _layout.End(unit); row++)
            {
                if (exists[row])
                    rows.Add(row);
                if (rows.Count > 0 && (row + 1 == _layout.End(unit) || (isBrokenByGaps && !exists[row])))
                {
                    stretches.Add([.. rows]);
                    rows.Clear();
                }
            }
        }

        return stretches;
    }
}
