using ClusterEstimation.Methods.SimulatedMoments.Language;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Simulation;

/// <summary>Simulates one path of some variables.</summary>
internal abstract class Sampler
{
    /// <param name="model">The equations.</param>
    /// <param name="burn">Periods to discard.</param>
    /// <param name="length">Periods to keep.</param>
    /// <param name="variables">By default, the observed ones.</param>
    /// <param name="bits">The vector width, which changes no number; by default the widest.</param>
    public static Sampler For(Model model, int burn, int length, int[]? variables = null, int? bits = null) =>
        LaneWidth.At(bits ?? LaneWidth.Bits, new Factory(model, new Paths(1, burn, length), variables ?? [.. Enumerable.Range(0, model.ObservedCount)]));

    /// <summary>A column for each variable; null if the path ceased to be finite.</summary>
    /// <param name="values">From <see cref="Model.Hoist"/>.</param>
    /// <param name="stream">The shocks.</param>
    /// <param name="cancellation">Stops it.</param>
    public abstract double[][]? Draw(double[] values, RandomStream stream, CancellationToken cancellation);

    private sealed record Factory(Model Model, Paths Paths, int[] Variables) : ILaneWork<Sampler>
    {
        public Sampler With<TLane>()
            where TLane : unmanaged, ILane<TLane> =>
            new OfWidth<TLane>(new PathRunner<TLane>(Model, Paths, Variables, margin: 0, isReused: false), Paths.Length, Variables.Length);
    }

    private sealed class OfWidth<TLane>(PathRunner<TLane> runner, int length, int width) : Sampler
        where TLane : unmanaged, ILane<TLane>
    {
        public override double[][]? Draw(double[] values, RandomStream stream, CancellationToken cancellation)
        {
            double[][] columns = [.. Enumerable.Range(0, width).Select(_ => new double[length])];
            void Keep(Span<TLane> rows, int first, int count)
            {
                for (var cell = 0; cell < rows.Length; cell++)
                    columns[cell % width][first + (cell / width)] = rows[cell][0];
            }

            runner.Shocks.Use(stream);
            return runner.Run(values, panel: 0, Keep, cancellation) && columns.All(column => Array.TrueForAll(column, double.IsFinite)) ? columns : null;
        }
    }
}
