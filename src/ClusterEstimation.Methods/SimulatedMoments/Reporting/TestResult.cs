using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;

namespace ClusterEstimation.Methods.SimulatedMoments.Reporting;

/// <summary>The result of a fit with no free parameter, which is a test of the model.</summary>
internal static class TestResult
{
    public static Result Describe(ModelTest test)
    {
        var (design, count) = (test.Design, test.Gaps.Count);
        var moments = new Table("moments", "moment", "data", "fitted", "se", "t_ratio");
        foreach (var (j, moment) in design.Moments.Index())
        {
            var error = design.Uncertainty == Uncertainty.None ? double.NaN : Math.Sqrt(test.Covariance[j, j] / design.Rows);
            moments.Add(moment.Name, test.DataMoments[j], test.DataMoments[j] - test.Gaps[j], error.OrMissing(),
                (test.Gaps[j] / error).OrMissing());
        }

        var isRejected = Significance.Rejects(test.PValue, design.Options.Level);
        var verdict =
            double.IsNaN(
                test.J) ? "" : $" J is {test.J:G4} with {count} degree{(count == 1 ? "" : "s")} of freedom: p = {test.PValue:G3}. "
            + $"The model is {(isRejected ? "" : "not ")}rejected at "
            + $"{Words.Percent(Significance.Size(design.Options.Level))}.";
        return new Result
        {
            Findings = [$"No parameter is free, so this is a test of the model as it stands.{verdict}"],
            Values = new OrderedDictionary<string, Datum>(FitResult.Sizes(design))
            {
                ["j"] = test.J.OrMissing(),
                ["df"] = count,
                ["p_value"] = test.PValue.OrMissing(),
            },
            Tables = design.Uncertainty == Uncertainty.Known
                ? [moments, FitResult.MomentCovariances(design, test.Covariance)]
                : [moments],
            Warnings = [.. design.Warnings(), .. Warnings(test, isRejected)],
        };
    }

    private static IEnumerable<ResultWarning> Warnings(ModelTest test, bool isRejected)
    {
        if (isRejected)
            yield return new("model-rejected", "The J test rejects the model at these parameters.");
        if (double.IsNaN(test.J))
            yield return new("no-j-test", "The moments' covariance is unknown or singular, so there is no joint test.");
        else if (BootstrapChoice.IsSmall(test.Design, autocorrelation: 0) && !test.Design.HasModelCovariance)
        {
            yield return new(
                "small-sample",
                "In a sample this short J rejects too often. 'weights: model' takes the covariance from the model, "
                + "and does better.");
        }
    }
}
