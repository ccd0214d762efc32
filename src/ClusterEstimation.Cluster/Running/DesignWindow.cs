namespace ClusterEstimation.Cluster.Running;

/// <summary>
/// The designs of one job that the coordinator holds in memory, and whether there is room for another.
/// </summary>
internal sealed class DesignWindow(MemoryRoom room) : IDisposable
{
    private const double Forgetting = 0.8;

    private readonly Dictionary<StagedDesign, long> _reserved = [];

    // A design shows its size only stage by stage, so it is taken to be as large as the latest were.
    private long _usualBytes;

    public IEnumerable<StagedDesign> Designs => _reserved.Keys;

    public bool HasRoom => room.Fits(_usualBytes);

    public void Expect(long bytes) => _usualBytes = Math.Max(_usualBytes, bytes);

    /// <summary>Adds a design, or notes that it has grown.</summary>
    public void Hold(StagedDesign design)
    {
        if (!design.IsModel)
            Expect(design.Bytes);
        var bytes = design.IsModel ? design.Bytes : _usualBytes;
        room.Change(bytes - _reserved.GetValueOrDefault(design));
        _reserved[design] = bytes;
    }

    public void Release(StagedDesign design)
    {
        if (!_reserved.Remove(design, out var bytes))
            return;
        room.Change(-bytes);
        _usualBytes = Math.Max(design.IsModel ? 0 : design.Bytes, (long)(Forgetting * _usualBytes));
    }

    public void Dispose() => _reserved.Keys.ToList().ForEach(Release);
}
