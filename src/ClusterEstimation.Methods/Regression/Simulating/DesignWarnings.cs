using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Methods.Regression.Formulas;

namespace ClusterEstimation.Methods.Regression.Simulating;

/// <summary>What a reader of a regression study's summary must know. Poor coverage is its finding, and no warning.</summary>
internal static class DesignWarnings
{
    public static IEnumerable<ResultWarning> Of(StudyDesign design) =>
    [
        .. design.Process.Warnings(design.Plan, design.Seed),
        .. design.Blocks.SelectMany(block => new SpecificationWarnings(block.Specification).All()).Distinct(),
        .. MissingMoments(design),
        .. (from one in design.Cases
            where one.Procedure.Errors == ErrorKind.Wild
            from warning in Cautions.FewSigns(design.Rows[one.BlockIndex], one.Block.Specification.Size)
            select warning).Distinct(),
    ];

    /// <summary>2SLS has moments up to the number of spare instruments (Kinal 1980), and LIML has none.</summary>
    private static IEnumerable<ResultWarning> MissingMoments(StudyDesign design)
    {
        static int Moments(StudyCase one) => one.Procedure.Estimator switch
        {
            Estimator.Liml => 0,
            Estimator.TwoStage or Estimator.Gmm => one.Block.Specification.SpareInstruments,
            _ => int.MaxValue,
        };

        var lacking = design.Cases.Where(one => Moments(one) < 2 && one.Items.Any(item => item is CoefficientItem));
        foreach (var same in lacking.GroupBy(Moments))
        {
            var (moment, statistics) = same.Key == 0
                ? ("mean", "mean, bias, sd and rmse")
                : ("variance", "sd, rmse and the Monte Carlo standard error of the bias");
            yield return new ResultWarning(
                "no-moments",
                $"The estimates of {Words.And([.. same.Select(one => one.Name)])} have no {moment}, so their {statistics} "
                + "do not settle however many replications are run. Report q50 and median_abs_error.");
        }
    }
}
