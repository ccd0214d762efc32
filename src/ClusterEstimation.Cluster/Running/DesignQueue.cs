using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Running;

/// <summary>
/// The designs that have yet to be opened, and whether each goes whole to one thread or is shared out in stages.
/// </summary>
/// <remarks>
/// Probes come first, to learn the costs. Then designs keep their order, but those that share a model go together.
/// </remarks>
internal sealed class DesignQueue
{
    private const int MostInBatch = 256;

    // Below this, sharing a design out gains nothing that a user would notice.
    private const double ShortSeconds = 0.5;

    // Stages that give more than this for a second's work cost the coordinator over a twentieth of that work.
    private const double LightBytesPerSecond = 2e6;
    private const double LongestHeavySeconds = 4;

    private readonly SchedulerOptions _options;
    private readonly CostModel _costs;
    private readonly int[] _modelOf;
    private readonly HashSet<int> _shared;
    private readonly HashSet<int> _probes;
    private readonly HashSet<int> _mustBeStaged = [];
    private readonly HashSet<int> _triedTwice = [];
    private readonly SortedSet<(bool IsNoProbe, int Model, int Design)> _waiting = [];
    private int _recorded;
    private long _recordedBytes;
    private long _bytesOfStages;

    /// <param name="designs">Those to run.</param>
    /// <param name="modelOf">For each design of the job, the first that has its model.</param>
    /// <param name="costs">Their times.</param>
    /// <param name="options">The lengths of units.</param>
    public DesignQueue(IReadOnlyList<int> designs, int[] modelOf, CostModel costs, SchedulerOptions options)
    {
        (_modelOf, _costs, _options) = (modelOf, costs, options);
        _shared = [.. modelOf.Where((model, design) => model != design)];
        _probes = [.. costs.Probes().Intersect(designs)];
        foreach (var design in designs)
            Return(design);
    }

    public int Count => _waiting.Count;

    public int First => _waiting.Min.Design;

    /// <summary>Whether some design that is to show the costs has yet to do so.</summary>
    public bool IsProbing => _probes.Count > 0;

    public void Take(int design) => _waiting.Remove(PlaceOf(design));

    public void Return(int design) => _waiting.Add(PlaceOf(design));

    /// <summary>Puts a design in its ordinary place, to be shared out in stages.</summary>
    public void ReturnForStages(int design)
    {
        Take(design);
        _probes.Remove(design);
        _mustBeStaged.Add(design);
        Return(design);
    }

    /// <summary>
    /// Takes back a design that a worker gave up on. If what it found raises the limit enough, it goes whole once more.
    /// </summary>
    public void ReturnTooLong(DesignEstimate estimate, int threads)
    {
        _bytesOfStages = estimate.Bytes;
        if (estimate.IsComplete && estimate.Seconds < SecondsThatFlood(threads) && _triedTwice.Add(estimate.Design))
        {
            _probes.Remove(estimate.Design);
            Return(estimate.Design);
        }
        else
        {
            ReturnForStages(estimate.Design);
        }
    }

    public void NoteEnded(int design, int bytes)
    {
        Take(design);
        _probes.Remove(design);
        (_recorded, _recordedBytes) = (_recorded + 1, _recordedBytes + bytes);
    }

    /// <summary>
    /// The most that a whole design may take: a small part of the job, and no more than a crash may lose.
    /// </summary>
    public double WholeSeconds(int threads)
    {
        var heavy = Math.Min(LongestHeavySeconds, _bytesOfStages / LightBytesPerSecond);
        var most = Math.Max(Math.Max(_options.WholeDesignSeconds, heavy), _options.UsualUnitSeconds(threads));
        var tenthOfJob = _costs.Total / threads / 10 ?? (_modelOf.Length >= 4 * threads ? most : 0);
        return Math.Max(Math.Min(Math.Max(tenthOfJob, ShortSeconds), most), SecondsThatFlood(threads));
    }

    /// <summary>The first designs, as many as make one unit; none if the first is to be shared out.</summary>
    public List<int> NextBatch(int threads)
    {
        var (first, limit) = (_waiting.Min, WholeSeconds(threads));
        if (_mustBeStaged.Contains(first.Design) || _options.WholeDesignSeconds == 0)
            return [];
        if (!first.IsNoProbe || _costs.Predict(first.Design) is null)
            return [first.Design];

        // Batches grow as predictions earn trust, and shrink towards the end so that threads finish together.
        var bySize = _options.MaxUnitBytes * _recorded / Math.Max(1, _recordedBytes);
        var most = Math.Clamp(Math.Min(Math.Min(_recorded, bySize), Count / (2 * threads)), 1, MostInBatch);
        var (batch, seconds) = (new List<int>(), 0.0);
        foreach (var (_, model, design) in _waiting)
        {
            var own = _costs.Predict(design)!.Value;
            var hasOtherModel = model != first.Model && (_shared.Contains(model) || _shared.Contains(first.Model));
            var isFull = batch.Count == most || (batch.Count > 0 && seconds + own > _options.UsualUnitSeconds(threads));
            if (isFull || hasOtherModel || own > limit || _mustBeStaged.Contains(design))
                break;
            batch.Add(design);
            seconds += own;
        }

        return batch;
    }

    /// <summary>Designs that are shorter than this would, in stages, send more than a coordinator can merge.</summary>
    private double SecondsThatFlood(int threads) =>
        Math.Min(_options.LongUnitSeconds, threads * _bytesOfStages / _options.BytesPerSecond);

    private (bool, int, int) PlaceOf(int design) => (!_probes.Contains(design), _modelOf[design], design);
}
