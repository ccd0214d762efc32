using ClusterEstimation.Jobs.Campaigns;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>Values to put in order, the last of them a checkpoint, and then values that it no longer needs.</summary>
internal sealed record ProgressWrite(IReadOnlyList<StoredValue> Values, IReadOnlyList<int> FreedSlots);

/// <summary>
/// Turns a job's work into writes, each with only what is new. A write that fails is repeated in the next.
/// </summary>
internal sealed class ProgressLog(Checkpoint start)
{
    private const int ValueBytes = 4 << 20;

    // A slot is kept while any piece in it is needed, so a large piece has one to itself.
    private const int SharedSlotBytes = 256 << 10;

    private readonly List<DesignRecord> _records = [];
    private readonly List<StoredValue> _unsaved = [];
    private readonly HashSet<int> _slotsInUse = [.. Enumerable.Range(0, start.Slots)];
    private long _recordBytes;
    private int _segments = start.Segments;
    private int _slots = start.Slots;

    public DesignEntry[] Designs => start.Designs;

    public IReadOnlyList<string> Sources { get; set; } = start.Sources;

    public long UnsavedBytes => _recordBytes + _unsaved.Sum(value => value.Size);

    /// <summary>The time of the designs of a second or more that no write has yet.</summary>
    public double LongSecondsUnwritten { get; private set; }

    /// <summary>Where the records are, for reading them back once all is saved.</summary>
    public Checkpoint Index =>
        new(start.Fingerprint, Designs) { Segments = _segments, Slots = _slots, Sources = Sources };

    public void Add(DesignRecord record, double seconds)
    {
        Designs[record.Number] = new DesignEntry(Segment.StateOf(record), _segments, (float)seconds);
        _records.Add(record);
        LongSecondsUnwritten += seconds >= 1 ? seconds : 0;
        if ((_recordBytes += record.Size) >= ValueBytes)
            CloseSegment();
    }

    /// <summary>Only one write may be under way, apart from a job's last.</summary>
    public ProgressWrite Prepare(IReadOnlyList<SavedDesign> underWay, Effort effort, double progress)
    {
        CloseSegment();
        LongSecondsUnwritten = 0;
        var pieces = underWay.SelectMany(design => design.Pieces).Distinct().ToList();
        var (shared, sharedBytes) = (new List<Piece>(), 0L);
        foreach (var piece in pieces.Where(piece => piece.Slot is null))
        {
            if (piece.UnsavedBytes > SharedSlotBytes)
            {
                FillSlot([piece]);
                continue;
            }

            shared.Add(piece);
            if ((sharedBytes += piece.UnsavedBytes) < ValueBytes)
                continue;
            FillSlot(shared);
            (shared, sharedBytes) = ([], 0);
        }

        if (shared.Count > 0)
            FillSlot(shared);
        int[] freed = [.. _slotsInUse.Except(pieces.Select(piece => piece.Slot!.Value))];
        var needless = freed.Select(ValueNames.Pieces).ToHashSet();
        _unsaved.RemoveAll(value => needless.Contains(value.Name));
        var checkpoint = Index with { UnderWay = underWay, Effort = effort, Progress = progress };
        return new ProgressWrite([.. _unsaved, checkpoint.ToValue()], freed);
    }

    public void Confirm(ProgressWrite write)
    {
        _unsaved.RemoveAll(write.Values.ToHashSet().Contains);
        _slotsInUse.ExceptWith(write.FreedSlots);
    }

    private void CloseSegment()
    {
        if (_records.Count == 0)
            return;
        _unsaved.AddRange(new Segment(start.Fingerprint, [.. _records]).ToValues(_segments++));
        _records.Clear();
        _recordBytes = 0;
    }

    private void FillSlot(List<Piece> pieces)
    {
        var slot = Enumerable.Range(0, _slots + 1).First(free => !_slotsInUse.Contains(free));
        _slotsInUse.Add(slot);
        _slots = Math.Max(_slots, slot + 1);
        _unsaved.Add(Piece.FillSlot(slot, pieces));
    }
}
