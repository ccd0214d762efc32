using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Regression.Simulating;

/// <summary>Writes one quantity of each lane to its replication, or else the cause of the lane's fault.</summary>
internal readonly ref struct LaneWriter<TLane>(ReadOnlySpan<EstimatorOutputs> outputs, int quantity)
    where TLane : unmanaged, ILane<TLane>
{
    private readonly ReadOnlySpan<EstimatorOutputs> _outputs = outputs;

    /// <summary>The lanes that hold a replication.</summary>
    public int Lanes => _outputs.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Estimate(TLane estimate, Faults faults, TLane error, Faults faultsOfError)
    {
        ReadOnlySpan<double> estimates = Numbers(in estimate), errors = Numbers(in error);
        for (var lane = 0; lane < Lanes; lane++)
        {
            if (Stands(lane, faults))
                _outputs[lane].Estimate(quantity, estimates[lane], Stands(lane, faultsOfError) ? errors[lane] : double.NaN);
        }
    }

    public void Test(TLane statistic, TLane p, Faults faults)
    {
        Estimate(statistic, faults, TLane.Of(double.NaN), faults);
        PValue(p, faults);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PValue(TLane p, Faults faults)
    {
        for (var lane = 0; lane < Lanes; lane++)
        {
            if (Stands(lane, faults))
                _outputs[lane].PValue(quantity, p[lane]);
        }
    }

    public void Unbounded(TLane mask, Faults faults)
    {
        for (var lane = 0; lane < Lanes; lane++)
        {
            if (Stands(lane, faults))
                _outputs[lane].Unbounded(quantity, ((TLane.TrueLanes(mask) >> lane) & 1) == 1);
        }
    }

    public void Interval(int lane, (double Lower, double Upper) interval) =>
        _outputs[lane].Interval(quantity, interval.Lower, interval.Upper);

    /// <summary>Otherwise the replication is told why not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Stands(int lane, Faults faults)
    {
        if (((faults.Lanes >> lane) & 1) == 0)
            return true;
        _outputs[lane].Fail(faults[lane]!.Value.Cause);
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<double> Numbers(in TLane lanes) => MemoryMarshal.Cast<TLane, double>(new ReadOnlySpan<TLane>(in lanes));
}
