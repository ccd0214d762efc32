using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Running;

/// <summary>Says how far a job has come, by the computing time that it has taken and the time that is left.</summary>
/// <remarks>
/// Where a design's later stages are unknown, a worker tries a little of each. One such forecast runs at a time.
/// </remarks>
internal sealed class Forecaster(
    string job, CostModel costs, Briefings briefings, Action<JobNews> tell, double progress)
{
    private const double ShareForForecast = 0.02;
    private const long MostBytesForForecast = 32 << 20;

    private (int Track, StagedDesign Design, int Stage)? _asked;
    private int _forecasts;
    private double _uncounted;

    /// <summary>It never falls. When the estimate of the whole changes, its pace does.</summary>
    public double Progress { get; private set; } = progress;

    public void Spend(double seconds) => _uncounted += seconds;

    /// <param name="entries">Every design's state.</param>
    /// <param name="staged">The designs that are being shared out.</param>
    /// <param name="isProbing">Whether it is too early to say what the others take.</param>
    public JobNews.Outlook Outlook(DesignEntry[] entries, IReadOnlyCollection<StagedDesign> staged, bool isProbing)
    {
        foreach (var design in staged)
            Update(design);
        var left = isProbing ? null : SecondsLeft(entries, staged);
        if (left is { } seconds && _uncounted > 0)
            (Progress, _uncounted) =
                (Math.Min(0.999, Progress + ((1 - Progress) * _uncounted / (_uncounted + seconds))), 0);

        var finished = entries.Count(entry => entry.State == DesignState.Finished);
        var failed = entries.Count(entry => entry.State == DesignState.Failed);
        return new JobNews.Outlook(job, entries.Length, finished, failed, Progress, left)
        {
            Stage = staged.FirstOrDefault() is { } first
                ? (first.Stage?.Name ?? "summary", first.Outcomes.Count + 1)
                : null,
        };
    }

    /// <returns>Whether the track was a forecast's.</returns>
    public bool Take(TrackEnd end)
    {
        if (_asked is not var (track, design, stage) || track != end.Track)
            return false;
        var later = (end as TrackEnd.Estimated)?.Estimate;
        design.Pace.NoteForecast(
            later?.Seconds ?? 0, later?.IsComplete ?? false, isSameStage: stage == design.Outcomes.Count);
        briefings.Close(track);
        _asked = null;
        return true;
    }

    public void NoteEnded(StagedDesign ended)
    {
        if (_asked is not var (track, design, _) || design != ended)
            return;
        tell(new JobNews.TrackClosed(job, track));
        briefings.Close(track);
        _asked = null;
    }

    private double? SecondsLeft(DesignEntry[] entries, IEnumerable<StagedDesign> staged)
    {
        double? left = 0;
        var paces = staged.Where(design => !design.IsModel)
            .ToDictionary(design => design.Task.Number, design => design.Pace);
        for (var design = 0; design < entries.Length; design++)
        {
            if (entries[design].HasEnded)
                continue;
            left += costs.Predict(design) is { } total && paces.TryGetValue(design, out var pace)
                ? Math.Max(total, pace.Known) - pace.Seconds
                : costs.Predict(design);
        }

        return left;
    }

    private void Update(StagedDesign design)
    {
        var (pace, number) = (design.Pace, design.Task.Number);
        if (design.IsModel)
            return;
        pace.Update(design.Stage, design.Done);
        if (pace.Total is { } total)
            costs.Observe(number, Math.Max(total, pace.Known));
        if (_asked is not null || design.Stage is not { } stage || !pace.ClaimForecast(stage, costs.Predict(number)))
            return;
        if (stage.ExpectedBytes > MostBytesForForecast)
        {
            pace.NoteForecast(0, isComplete: false, isSameStage: true);
            return;
        }

        // A lower track is served sooner.
        var (track, seconds) = (-++_forecasts, Math.Clamp(ShareForForecast * pace.Known, 0.15, 3));
        _asked = (track, design, design.Outcomes.Count);
        tell(briefings.Open(track, Errand.Forecast, [design.Task], design.Outcomes, seconds));
    }
}
