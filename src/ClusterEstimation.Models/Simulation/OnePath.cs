using System.Runtime.InteropServices;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Models.Simulation;

/// <summary>Simulates one path of some variables.</summary>
internal abstract class OnePath
{
    /// <param name="process">The equations.</param>
    /// <param name="burn">Periods to discard.</param>
    /// <param name="length">Periods to keep.</param>
    /// <param name="variables">By default, the observed ones.</param>
    /// <param name="bits">The vector width, which changes no number; by default the widest.</param>
    public static OnePath For(Process process, int burn, int length, int[]? variables = null, int? bits = null)
    {
        variables ??= [.. Enumerable.Range(0, process.ObservedCount)];
        return LaneWidth.At(bits ?? LaneWidth.Bits, new Factory(process, new Paths(1, burn, length), variables));
    }

    /// <summary>A column for each variable; null if the path ceased to be finite.</summary>
    /// <param name="values">From <see cref="Process.Hoist"/>.</param>
    /// <param name="stream">The shocks.</param>
    /// <param name="cancellation">Stops it.</param>
    public abstract double[][]? Draw(double[] values, RandomStream stream, CancellationToken cancellation);

    private sealed record Factory(Process Process, Paths Paths, int[] Variables) : ILaneWork<OnePath>
    {
        public OnePath With<TLane>()
            where TLane : unmanaged, ILane<TLane>
        {
            var runner = new PathRunner<TLane>(Process, Paths, Variables, margin: 0, isReused: false);
            return new OfWidth<TLane>(runner, Paths.Length, Variables.Length);
        }
    }

    private sealed class OfWidth<TLane>(PathRunner<TLane> runner, int length, int width) : OnePath
        where TLane : unmanaged, ILane<TLane>
    {
        public override double[][]? Draw(double[] values, RandomStream stream, CancellationToken cancellation)
        {
            var columns = new double[width][];
            foreach (ref var column in columns.AsSpan())
                column = new double[length];
            void Keep(Span<TLane> rows, int first, int count)
            {
                var numbers = MemoryMarshal.Cast<TLane, double>(rows);
                for (var column = 0; column < width; column++)
                {
                    var kept = columns[column].AsSpan(first, rows.Length / width);
                    for (int row = 0, cell = column; row < kept.Length; row++, cell += width)
                        kept[row] = numbers[cell * TLane.Count];
                }
            }

            runner.Shocks.Use(stream);
            var isFinite = runner.Run(values, panel: 0, Keep, cancellation)
                && Array.TrueForAll(columns, IsFinite);
            return isFinite ? columns : null;
        }

        private static bool IsFinite(double[] column)
        {
            foreach (var value in column)
            {
                if (!double.IsFinite(value))
                    return false;
            }

            return true;
        }
    }
}
