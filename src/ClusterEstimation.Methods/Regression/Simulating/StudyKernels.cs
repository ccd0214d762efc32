using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Regression.Simulating;

/// <summary>Makes the kernels of a design, with as many lanes as its samples leave room for.</summary>
internal sealed class StudyKernels(StudyDesign design) : ILaneWork<IBatchKernel>
{
    /// <summary>In the lanes of one thread: 128 MiB.</summary>
    private const long MostNumbers = 1 << 24;

    private const int WidestLanes = 8;

    /// <summary>About two milliseconds of work, in whole batches at any width.</summary>
    public int BlockSize
    {
        get
        {
            var draws = design.Cases.Where(one => one.Procedure.IsWild)
                .Sum(one => (double)one.Block.Specification.Draws * design.Rows[one.BlockIndex].WildGroups.Count * one.Items.Count);
            var steps = design.Cases.Sum(one => one.Procedure.IsLikelihood ? 10.0 : 0.2);
            var nanoseconds = 500 + (3.0 * design.Plan.Steps) + (steps * Numbers / 3) + draws;
            return Numbers * 2 > MostNumbers ? 1 : WidestLanes * (int)Math.Clamp(2e6 / WidestLanes / nanoseconds, 1, 256);
        }
    }

    private long Numbers => design.Numbers + design.Cases.Max(
        one => 4L * design.Plan.Shape.Rows * one.Procedure.EffectsOf(design.Rows[one.BlockIndex]).Dummies);

    public IBatchKernel Create()
    {
        var bits = LaneWidth.Bits;
        while (bits > 64 && Numbers * (bits / 64) > MostNumbers)
            bits /= 2;
        return bits == 64 ? With<Lane64>() : LaneWidth.At(bits, this);
    }

    public IBatchKernel With<TLane>()
        where TLane : unmanaged, ILane<TLane> =>
        new EstimatorSet<LaneSampler<TLane>>([.. design.Cases.Select(one => new CaseEstimator<TLane>(one))])
            .CreateKernel(new LaneSampler<TLane>(design), design.Seed);
}
