using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Laws;

namespace ClusterEstimation.Methods.Regression.Simulating;

/// <summary>Tests values of the endogenous regressor's coefficient in each lane's sample. It gives no estimate.</summary>
internal sealed class AndersonRubinKernel<TLane>(StudyCase study) : IEstimatorKernel<LaneSampler<TLane>>
    where TLane : unmanaged, ILane<TLane>
{
    private FLaw? _law;
    private double? _critical;

    public void Estimate(LaneSampler<TLane> samples, ReadOnlySpan<EstimatorOutputs> outputs, CancellationToken cancellation)
    {
        var equation = samples[study.BlockIndex];
        var test = equation.AndersonRubin(study.Procedure);
        var (law, faults) = (_law ??= AndersonRubin<TLane>.LawOf(equation.Roles, equation.Rows), test.Faults);
        for (var i = 0; i < study.Items.Count; i++)
        {
            var writer = new LaneWriter<TLane>(outputs, i);
            if (study.Items[i] is HypothesisItem { Restriction: var restriction })
            {
                var statistic = test.Statistic(restriction.Values[0] / restriction.Weights[0][0]);
                writer.Test(statistic, law.UpperTail(statistic), faults);
            }
            else
            {
                writer.PValue(law.UpperTail(test.Statistic(((CoefficientItem)study.Items[i]).Truth)), faults);
                writer.Unbounded(test.IsUnbounded(_critical ??= law.CriticalValue(study.Block.Specification.Size)), faults);
            }
        }
    }

    public void Dispose()
    {
    }
}
