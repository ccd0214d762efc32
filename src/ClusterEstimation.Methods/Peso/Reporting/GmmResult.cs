using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Peso.Gmm;

namespace ClusterEstimation.Methods.Peso.Reporting;

/// <summary>A fit by instruments.</summary>
internal static class GmmResult
{
    private const double StrongF = 10;

    public static Result Describe(PesoResult shared, GmmEstimate fit, GmmEstimator estimator)
    {
        var rows = estimator.Rows;
        var (settings, estimates) = (shared.Settings, EstimatesTable.Create("lower", "upper"));
        foreach (var (i, name) in Coefficients.Names.Index())
        {
            var (value, reach) = (fit.Values[i], shared.Critical * fit.Errors[i]);
            estimates.AddEstimate(name, value, fit.Errors[i], value - reach, value + reach);
        }

        var values = new OrderedDictionary<string, Datum> { ["n"] = rows, ["first_stage_f"] = fit.FirstStageF.OrMissing() };
        var (test, p) = (settings.Weights == GmmWeights.TwoStage ? "sargan" : "j", double.NaN);
        if (fit.Freedom > 0 && double.IsFinite(fit.Overidentification))
        {
            p = Significance.ChiSquaredPValue(fit.Overidentification, fit.Freedom);
            (values[test], values[$"{test}_df"], values[$"{test}_p"]) = (fit.Overidentification, fit.Freedom, p);
        }

        var method = settings.Weights switch
        {
            GmmWeights.TwoStage => "Two-stage least squares",
            GmmWeights.Robust => "Two-step GMM with White's weights",
            _ => $"Two-step GMM with Newey and West's weights up to lag {estimator.HacLag}",
        };
        var overidentification = double.IsNaN(p) ? "" : $" The test of the extra instruments gives {fit.Overidentification:G4} (p = {p:G3}).";
        return new Result
        {
            Findings = [$"{method}, on {rows:N0} equations with the {ChoiceType.Word(settings.Estimator)} instruments. The first stage's F is " +
                $"{fit.FirstStageF:G4}.{overidentification}"],
            Values = values,
            Tables = [estimates],
            Warnings = [.. Warnings(shared, fit, p), .. OfWeights(settings, estimator)],
        };
    }

    private static IEnumerable<ResultWarning> Warnings(PesoResult shared, GmmEstimate fit, double p)
    {
        var settings = shared.Settings;
        yield return new(
            "gmm-inconsistent",
            $"GMM is inconsistent when δ > 0{(shared.SuggestsShift == true ? ", as the tests suggest here" : "")}: in a sample without a shift, forecast " +
            "errors do not average zero. α then tends to a value above 1, however long the sample. Compare 'estimator: ml'.");
        if (fit.IsOnBound)
        {
            yield return new(
                "on-bound",
                $"α is held at {fit.Values.Alpha}, so there are no standard errors, and the error in α passes into β. Any test of the extra instruments is " +
                "that of the unrestricted fit.");
        }
        else if (fit.Values.Alpha is <= 0 or >= 1)
        {
            yield return new("alpha-outside", $"α is {fit.Values.Alpha:G4}, but a discount factor is between 0 and 1.");
        }

        if (fit.FirstStageF < StrongF)
            yield return new(
                "weak-instruments", $"The first stage's F is below {StrongF}. The estimates are biased, and their errors and intervals unreliable.");
        if (double.IsPositiveInfinity(fit.FirstStageF))
            yield return new("exact-first-stage", "The instruments give the next y exactly, so there is no F.");
        if (settings.Estimator == PesoEstimator.Linear && (settings.Lags == 1 || (settings.Lags == 2 && Math.Abs(shared.Series.LastLagRatio) < 2)))
            yield return new("no-second-lag", "φ₂ may be 0. The lag of x then says nothing of the next y, and the linear instruments do not identify α.");
        if (Significance.Rejects(p, settings.Level))
            yield return new("instruments-rejected", "The extra instruments are rejected, as they are under a peso problem.");
        if (settings.Estimator is PesoEstimator.EstimatedOptimal or PesoEstimator.ApproximatedOptimal && (settings.C is null || settings.Delta is null))
            yield return new(
                "units-matter", "These instruments take c as the highest x + 0.0001, and δ as the gap between the means of y and x. Both depend on the units.");
    }

    private static IEnumerable<ResultWarning> OfWeights(PesoOptions settings, GmmEstimator estimator)
    {
        if (settings.Weights != GmmWeights.Hac)
            yield return new("errors-are-approximate", "If y has any noise of its own, the equation's error is MA(1), which only 'weights: hac' allows for.");
        else if (estimator.HacLag > Math.Sqrt(estimator.Rows))
            yield return new("hac-lag-is-long", "hac_lag is above the root of the sample size, which makes the standard errors too small and J too large.");
    }
}
