using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.Scripts.Grids;

/// <summary>The Monte Carlo tests of some cells.</summary>
/// <remarks>A draw that failed might have been the most extreme, so it counts in the cell's favour on both sides.</remarks>
internal sealed class TestedCells(ScriptSetSettings settings, Valued[] observed, DrawTally tally)
{
    public Valued[] Observed => observed;

    public DrawTally Tally => tally;

    public TailCounts Counts { get; } = new(
        settings.Draws,
        [.. Enumerable.Range(0, observed.Length).Select(tally.Counts.GetValueOrDefault).SelectMany(own => (int[])[own.AtLeast + own.Failed, own.AtMost + own.Failed])]);

    public Tail Tail => settings.Tail switch
    {
        RejectingTail.Upper => Tail.Upper,
        RejectingTail.Lower => Tail.Lower,
        RejectingTail.Auto when !tally.HasNegative => Tail.Upper,
        _ => Tail.TwoSided,
    };

    public int FailedDraws(int cell) => tally.Counts.GetValueOrDefault(cell).Failed;

    /// <summary>Whether the data or all its draws gave no statistic. Nothing has then ruled it out.</summary>
    public bool IsUndecided(int cell) => double.IsNaN(observed[cell].Value) || FailedDraws(cell) == settings.Draws;

    public bool IsInSet(int cell, Tail tail) => IsUndecided(cell) || Counts.Accepts(cell, settings.Level, tail);
}
