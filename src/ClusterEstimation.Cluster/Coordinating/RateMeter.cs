namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>The recent rate of a count, with the past fading so that the estimate follows workers coming and going.</summary>
internal sealed class RateMeter(TimeSpan start)
{
    private static readonly TimeSpan Memory = TimeSpan.FromSeconds(20);

    private TimeSpan _last = start;
    private double _count;
    private double _seconds;

    /// <summary>Null until something has been counted.</summary>
    public double? PerSecond => _count > 0 && _seconds > 0 ? _count / _seconds : null;

    public void Add(double count, TimeSpan now)
    {
        var elapsed = now - _last;
        var kept = Math.Exp(-elapsed / Memory);
        (_count, _seconds, _last) = ((kept * _count) + count, (kept * _seconds) + elapsed.TotalSeconds, now);
    }
}
