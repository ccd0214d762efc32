using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Regression.Simulating;

/// <summary>The wild bootstrap inside a study. All of a replication's tests use the same weights.</summary>
internal sealed class LaneBootstrap<TLane>(StudyCase study, long seed)
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>Weights that are drawn at once, few enough to stay in the nearest cache.</summary>
    private const int WeightsInChunk = 160;

    private readonly Restriction?[] _ofTruths = new Restriction?[study.Block.Wanted.Length];
    private WildWeights? _weights;

    /// <summary>Tests a coefficient's true value, and finds its interval if that is wanted.</summary>
    public void Judge(CoefficientItem coefficient, Estimates<TLane> estimates, long first, LaneWriter<TLane> writer)
    {
        var tested = double.IsNaN(coefficient.Truth) ? 0 : coefficient.Truth;
        var restriction = _ofTruths[coefficient.Wanted] ??= Restriction.OnOne(coefficient.Wanted, _ofTruths.Length, tested);
        if (coefficient.Outputs.HasFlag(Outputs.PValue))
            writer.PValue(PValue(estimates, restriction, first), estimates.Faults);
        if (coefficient.Outputs.HasFlag(Outputs.Interval))
            Invert(estimates, restriction, coefficient.Wanted, first, writer);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TLane PValue(Estimates<TLane> estimates, Restriction restriction, long first)
    {
        var (test, workspace) = (new WildTest<TLane>(estimates, restriction), estimates.Covariance.Workspace);
        var (weights, chunk) = WeightsOf(estimates);
        if (SignTables<TLane>.Suit(weights, restriction, estimates.Fit.Coefficients.Columns))
            return weights.PValue(SignTables<TLane>.CountExtreme(test, weights, first));

        var extreme = TLane.Of(0);
        for (var draw = 0; draw < weights.Draws; draw += chunk)
        {
            using var borrowed = workspace.Borrow();
            extreme += test.CountExtreme(weights.Take(workspace, first, draw, Math.Min(chunk, weights.Draws - draw)));
        }

        return weights.PValue(extreme);
    }

    private void Invert(Estimates<TLane> estimates, Restriction restriction, int wanted, long first, LaneWriter<TLane> writer)
    {
        var (test, workspace) = (new WildTest<TLane>(estimates, restriction), estimates.Covariance.Workspace);
        var (weights, chunk) = WeightsOf(estimates);
        using var all = workspace.Borrow();
        var curves = workspace.Take(weights.Draws, WildCurve.Width);
        for (var draw = 0; draw < weights.Draws; draw += chunk)
        {
            using var borrowed = workspace.Borrow();
            var count = Math.Min(chunk, weights.Draws - draw);
            test.WriteCurves(weights.Take(workspace, first, draw, count), curves.RowsFrom(draw, count));
        }

        var numbers = new double[weights.Draws * WildCurve.Width];
        for (var lane = 0; lane < writer.Lanes; lane++)
        {
            if (!writer.Stands(lane, estimates.Faults))
                continue;
            for (var i = 0; i < numbers.Length; i++)
                numbers[i] = curves[i / WildCurve.Width, i % WildCurve.Width][lane];
            var (estimate, error) = (estimates.Value(wanted)[lane], estimates.Error(wanted)[lane]);
            writer.Interval(lane, new WildCurve(numbers, weights).Interval(estimate, error, study.Block.Specification.Size));
        }
    }

    private (WildWeights Weights, int Chunk) WeightsOf(Estimates<TLane> estimates)
    {
        var groups = estimates.Fit.Sample.Rows.WildGroups.Count;
        _weights ??= new WildWeights(study.Procedure.Errors, groups, study.Block.Specification.Draws, seed);
        return (_weights, 4 * Math.Max(1, WeightsInChunk / (4 * groups)));
    }
}
