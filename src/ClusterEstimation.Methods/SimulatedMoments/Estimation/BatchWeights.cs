using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Methods.SimulatedMoments.Statistics;
using ClusterEstimation.Methods.SimulatedMoments.Targets;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>
/// What <see cref="TargetCovariance"/> gives for series at a fixed Newey–West lag, but for a study's samples side by
/// side, with one in each lane.
/// </summary>
internal abstract class BatchWeights
{
    /// <summary>Of influences in one sample. Longer samples gain nothing from lanes.</summary>
    private const int MostNumbers = 1 << 17;

    /// <summary>Null if the design needs more than this can do.</summary>
    public static BatchWeights? For(FitDesign design) =>
        design is
        {
            Targets.Structure: Structure.Series, NeweyWestLag: { } lag,
            Options: { Prewhite: false, Covariance.Word: not MomentCovariance.Bootstrap },
            Conditions: { DataSideHasParameters: false, Means.Count: 0 },
        } && (long)design.Rows * design.Moments.Count <= MostNumbers
            ? LaneWidth.At(LaneWidth.Bits, new Factory(design, lag))
            : null;

    /// <param name="samples">Each one's observed variables, or null.</param>
    /// <param name="variances">
    /// Receives the covariance matrix of each sample's targets in turn. It is NaN where a target seems constant.
    /// </param>
    public abstract void Write(ReadOnlySpan<double[][]?> samples, Span<double> variances);

    private sealed record Factory(FitDesign Design, int Lag) : ILaneWork<BatchWeights>
    {
        public BatchWeights With<TLane>()
            where TLane : unmanaged, ILane<TLane> => new OfWidth<TLane>(Design.Targets!, Lag);
    }

    private sealed class OfWidth<TLane> : BatchWeights
        where TLane : unmanaged, ILane<TLane>
    {
        private readonly SampleStatistics<TLane> _sample;
        private readonly SampleInfluences<TLane> _influences;
        private readonly double[] _values;
        private readonly int[] _rows;
        private readonly int _lag;

        public OfWidth(TargetDesign design, int lag)
        {
            (_sample, _rows, _lag) = (new(design.Data), design.CommonRows!, lag);
            (_influences, _values) = (new(_sample), design.Terms.Process.Hoisted(design.Terms.Process.Start));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Write(ReadOnlySpan<double[][]?> samples, Span<double> variances)
        {
            var (width, next) = (_sample.Side.Targets, 0);
            for (var first = 0; first < samples.Length; first += TLane.Count)
            {
                var lanes = Math.Min(TLane.Count, samples.Length - first);
                for (var lane = 0; lane < lanes; lane++)
                    Load(samples[first + lane], lane);
                _sample.Sum(_values);
                _sample.Finish(_values);
                var found = MemoryMarshal.Cast<TLane, double>(NeweyWest(_influences.Compute(_values)).Extent);
                for (var lane = 0; lane < lanes; lane++)
                {
                    for (var cell = 0; cell < width * width; cell++)
                        variances[next++] = found[(cell * TLane.Count) + lane];
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Load(double[][]? sample, int lane)
        {
            var variables = _sample.Side.Series.Variables;
            for (var i = 0; sample is not null && i < variables.Length; i++)
            {
                var own = sample[variables[i]];
                var lanes = MemoryMarshal.Cast<TLane, double>(_sample.Columns.Variables.Row(i));
                for (var row = 0; row < own.Length; row++)
                    lanes[(row * TLane.Count) + lane] = own[row];
            }
        }

        /// <summary>Bartlett's weights give the cross-products of the moving sums of lag + 1 rows, over lag + 1.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private LaneMatrix<TLane> NeweyWest(LaneMatrix<TLane> influences)
        {
            var windows = influences.Workspace.Take(influences.Rows, _rows.Length + _lag);
            var totals = influences.Workspace.Take(1, influences.Rows).Row(0);
            for (var j = 0; j < influences.Rows; j++)
                totals[j] = WriteMovingSums(influences.Row(j), windows.Row(j));

            var variances = windows.Gram().Scaled(TLane.Of(1 / (_lag + 1.0)));
            for (var j = 0; j < influences.Rows; j++)
            {
                // Influences that are only rounding are tiny beside the target, or do not sum to zero.
                var rounding = (TLane.Of(1e-12) * TLane.Abs(_sample.Values[j])) + (TLane.Of(1e6) * TLane.Abs(totals[j]));
                variances[j, j] |= Masks.NotAbove(TLane.Sqrt(variances[j, j]), rounding);
            }

            return variances;
        }

        /// <returns>The sum of all rows.</returns>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private TLane WriteMovingSums(ReadOnlySpan<TLane> influences, Span<TLane> windows)
        {
            var (rows, length, total) = (_rows, _lag + 1, TLane.Of(0));
            for (var i = 0; i < rows.Length; i++)
                windows[i] = total += influences[rows[i]];
            windows[rows.Length..].Fill(total);
            for (var i = windows.Length - 1; i >= length; i--)
                windows[i] -= windows[i - length];
            return total;
        }
    }
}
