using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Cluster.Running;

/// <summary>The time that a design has taken, and what that says of the time that it will take in all.</summary>
internal sealed class DesignPace
{
    // A shorter design ends before its progress matters, and a forecast would slow it.
    private const double SecondsBeforeForecast = 2;

    private double _stageSeconds;
    private long _stageBlocks;
    private double? _later;
    private double _knownAtForecast;

    public double Seconds { get; set; }

    /// <summary>Null until a stage has said what follows it, or a forecast has.</summary>
    public double? Total { get; private set; }

    /// <summary>The time up to the end of the current stage.</summary>
    public double Known { get; private set; }

    public void Add(long blocks, double seconds) =>
        (Seconds, _stageSeconds, _stageBlocks) = (Seconds + seconds, _stageSeconds + seconds, _stageBlocks + blocks);

    public void BeginStage() => (_stageSeconds, _stageBlocks, _later) = (0, 0, null);

    public void Update(Stage? stage, long done)
    {
        var perBlock = _stageSeconds / Math.Max(1, _stageBlocks);
        Known = Seconds + (perBlock * ((stage?.Blocks ?? 0) - done));
        if (stage is null)
            Total = Seconds;
        else if (_stageBlocks > 0 && ((stage.WorkAfter * perBlock * stage.Blocks) ?? _later) is { } later)
            Total = Known + later;
    }

    /// <summary>Whether to ask what the later stages take. If so, it counts as asked.</summary>
    /// <param name="stage">The current one.</param>
    /// <param name="predicted">The design's time by that of others.</param>
    public bool ClaimForecast(Stage stage, double? predicted)
    {
        if (stage.WorkAfter is not null || Known < Math.Max(SecondsBeforeForecast, 2 * _knownAtForecast)
            || Known < (Total ?? predicted))
            return false;
        _knownAtForecast = Known;
        return true;
    }

    /// <param name="later">The time of the stages after the one that was current when it was asked for.</param>
    /// <param name="isComplete">If not, some of those could not be timed.</param>
    /// <param name="isSameStage">Whether that stage is still current.</param>
    public void NoteForecast(double later, bool isComplete, bool isSameStage)
    {
        later = isComplete ? later : Math.Max(later, _knownAtForecast / 4);
        (Total, _later) = (_knownAtForecast + later, isSameStage ? later : null);
    }
}
