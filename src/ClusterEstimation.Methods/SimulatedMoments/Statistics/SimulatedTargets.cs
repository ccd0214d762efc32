using System.Runtime.CompilerServices;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Statistics;

/// <summary>One side's targets in simulated copies of a sample. One thread uses it at a time.</summary>
/// <remarks>Copies are always combined in their order, so the vector width changes no number.</remarks>
internal abstract class SimulatedTargets(int targetCount)
{
    /// <summary>In the lanes of one thread: 128 MiB.</summary>
    private const long MostNumbers = 1 << 24;

    /// <param name="side">What to compute.</param>
    /// <param name="plan">It records that side's variables.</param>
    /// <param name="reused">How many copies are run again and again.</param>
    /// <param name="bits">The vector width; by default the widest that the copies fill and memory allows.</param>
    public static SimulatedTargets For(Side side, CopyPlan plan, int reused, int? bits = null)
    {
        var width = bits ?? (reused is > 0 and <= 4 ? Math.Min(256, LaneWidth.Bits) : LaneWidth.Bits);
        while (width > 128 && side.Numbers * (width / 64) > MostNumbers)
            width /= 2;
        return LaneWidth.At(width, new Factory(side, plan, reused));
    }

    /// <param name="shocks">Keys the copies.</param>
    /// <param name="observed">The data, for their regressors.</param>
    public abstract void Use(RandomStream shocks, double[][] observed);

    /// <summary>Each target's mean over the first copies.</summary>
    public abstract void Average(double[] values, int copies, Span<double> targets, CancellationToken cancellation);

    /// <summary>The targets of one sample that is made of all the copies.</summary>
    public abstract void Pool(double[] values, int copies, Span<double> targets, CancellationToken cancellation);

    /// <summary>The targets of copy after copy.</summary>
    public abstract void Each(double[] values, int copies, Span<double> each, CancellationToken cancellation);

    public double[] Each(double[] values, int copies, CancellationToken cancellation)
    {
        var each = new double[copies * targetCount];
        Each(values, copies, each, cancellation);
        return each;
    }

    /// <summary>Takes the copies' mean influence from that of each target in each row.</summary>
    public abstract void SubtractInfluences(double[] values, int copies, double[][] influences, CancellationToken cancellation);

    private sealed record Factory(Side Side, CopyPlan Plan, int Reused) : ILaneWork<SimulatedTargets>
    {
        public SimulatedTargets With<TLane>()
            where TLane : unmanaged, ILane<TLane> => new OfWidth<TLane>(Side, Plan, Reused);
    }

    private sealed class OfWidth<TLane> : SimulatedTargets
        where TLane : unmanaged, ILane<TLane>
    {
        private readonly SampleStatistics<TLane> _sample;

        /// <summary>Null where every target is known without simulating.</summary>
        private readonly CopyRunner<TLane>? _runner;

        private SampleInfluences<TLane>? _influences;

        public OfWidth(Side side, CopyPlan plan, int reused)
            : base(side.Targets)
        {
            _sample = new(side);
            _runner = side.Series.Variables.Length == 0 ? null : new(plan, reused, _sample.Columns.Variables);
        }

        public override void Use(RandomStream shocks, double[][] observed) => _runner?.Shocks.Use(shocks, observed);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Average(double[] values, int copies, Span<double> targets, CancellationToken cancellation)
        {
            targets.Clear();
            for (var first = 0; first < copies; first += TLane.Count)
            {
                var lanes = Simulate(values, first, copies, cancellation);
                _sample.Finish(values);
                for (var j = 0; j < targets.Length; j++)
                {
                    var own = _sample.Values[j];
                    for (var lane = 0; lane < lanes; lane++)
                        targets[j] += own[lane];
                }
            }

            foreach (ref var target in targets)
                target /= copies;
        }

        public override void Pool(double[] values, int copies, Span<double> targets, CancellationToken cancellation)
        {
            var pooled = new PooledSample(_sample.Side, copies);
            for (var first = 0; first < copies; first += TLane.Count)
            {
                for (int lane = 0, lanes = Simulate(values, first, copies, cancellation); lane < lanes; lane++)
                    pooled.Add(_sample, lane);
            }

            pooled.Finish(values, targets);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Each(double[] values, int copies, Span<double> each, CancellationToken cancellation)
        {
            for (int first = 0, count = _sample.Side.Targets; first < copies; first += TLane.Count)
            {
                var lanes = Simulate(values, first, copies, cancellation);
                _sample.Finish(values);
                for (var j = 0; j < count; j++)
                {
                    var own = _sample.Values.LanesOf(j);
                    for (var lane = 0; lane < lanes; lane++)
                        each[((first + lane) * count) + j] = own[lane];
                }
            }
        }

        public override void SubtractInfluences(double[] values, int copies, double[][] influences, CancellationToken cancellation)
        {
            for (var first = 0; _runner is not null && first < copies; first += TLane.Count)
            {
                var lanes = Simulate(values, first, copies, cancellation);
                _sample.Finish(values);
                var own = (_influences ??= new(_sample)).Compute(values);
                for (var j = 0; j < influences.Length; j++)
                {
                    for (var row = 0; row < own.Columns; row++)
                    {
                        for (var lane = 0; lane < lanes; lane++)
                            influences[j][row] -= own[j, row][lane] / copies;
                    }
                }
            }
        }

        /// <returns>The lanes that hold one of the copies.</returns>
        private int Simulate(double[] values, int first, int copies, CancellationToken cancellation)
        {
            _runner?.Run(values, first, cancellation);
            _sample.Sum(values);
            return Math.Min(TLane.Count, copies - first);
        }
    }
}
