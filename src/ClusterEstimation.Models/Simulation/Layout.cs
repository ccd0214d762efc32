namespace ClusterEstimation.Models.Simulation;

/// <summary>The rows of a sample, unit by unit. A unit has one for every date from its first to its last.</summary>
/// <param name="firstDates">For each unit, from 1.</param>
/// <param name="starts">Each unit's first row, and then the number of rows.</param>
internal sealed class Layout(int[] firstDates, int[] starts)
{
    public int Units => firstDates.Length;

    public int Rows => starts[^1];

    public static Layout Balanced(int units, int size) =>
        new([.. Enumerable.Repeat(1, units)], [.. Enumerable.Range(0, units + 1).Select(unit => unit * size)]);

    public int FirstDate(int unit) => firstDates[unit];

    public int Start(int unit) => starts[unit];

    public int End(int unit) => starts[unit + 1];
}
