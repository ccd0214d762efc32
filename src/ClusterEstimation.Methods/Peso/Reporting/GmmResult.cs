using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Peso.Gmm;

namespace ClusterEstimation.Methods.Peso.Reporting;

/// <summary>A fit by instruments.</summary>
internal static class GmmResult
{
    private const double StrongF = 10;

    public static Result Describe(PesoResult shared, GmmFit found, GmmEstimator estimator)
    {
        var (fit, rows, sets) = (found.Estimate, estimator.Rows, new RobustSetResult(shared, found));
        var (settings, estimates) = (shared.Settings, PesoResult.CreateEstimates());
        foreach (var (i, name) in Coefficients.Names.Index())
            shared.AddEstimate(estimates, name, fit.Values[i], fit.Errors[i], found.Sets[i]);

        var values = new OrderedDictionary<string, Datum> { ["n"] = rows, ["first_stage_f"] = fit.FirstStageF.OrMissing() };
        var (test, p) = (settings.Weights == GmmWeights.TwoStage ? "sargan" : "j", double.NaN);
        if (fit.Freedom > 0 && double.IsFinite(fit.Overidentification))
        {
            p = Significance.ChiSquaredPValue(fit.Overidentification, fit.Freedom);
            (values[test], values[$"{test}_df"], values[$"{test}_p"]) = (fit.Overidentification, fit.Freedom, p);
        }

        if (sets.ExtraInstrumentsP >= 0)
            (values["robust_j"], values["robust_j_p"]) = (found.Sets.LeastStatistic, sets.ExtraInstrumentsP);
        var method = settings.Weights switch
        {
            GmmWeights.TwoStage => "Two-stage least squares",
            GmmWeights.Robust => "Two-step GMM with White's weights",
            _ => $"Two-step GMM with Newey and West's weights up to lag {estimator.HacLag}",
        };
        var result = new Result
        {
            Findings = [$"{method}, on {rows:N0} equations with the {ChoiceType.Word(settings.Estimator)} instruments. The first stage's F is " +
                $"{fit.FirstStageF:G4}.", .. sets.Findings()],
            Values = values,
            Tables = [estimates, sets.Pieces()],
            Warnings =
                [.. Warnings(shared, fit, p, sets.ExtraInstrumentsP), .. sets.Warnings(), .. OfWeights(settings, estimator)],
        };
        return SearchResult.AddTo(result, found.Searched);
    }

    private static IEnumerable<ResultWarning> Warnings(PesoResult shared, GmmEstimate fit, double p, double robustP)
    {
        var settings = shared.Settings;
        yield return new(
            "gmm-inconsistent",
            $"GMM is inconsistent when δ > 0{(shared.SuggestsShift == true ? ", as the tests suggest here" : "")}: in a sample without a shift, forecast " +
            "errors do not average zero. α then tends to a value above 1, however long the sample. Compare 'estimator: ml'.");
        if (shared.RejectsLinearity == true)
        {
            var doubt = shared.SuggestsShift == true ? "" : ", though perhaps for another reason";
            yield return new(
                "intervals-assume-no-shift",
                $"Every interval here assumes that there is no peso problem, and the test of δ = 0 rejects{doubt}. " +
                "If there is one, they miss the truth more and more often as the sample grows.");
        }

        if (fit.IsOnBound)
        {
            yield return new(
                "on-bound",
                $"α is held at {fit.Values.Alpha}, so there are no standard errors, and any mistake in α passes into " +
                "β. Any test of the extra instruments is that of the unrestricted fit.");
        }
        else if (fit.Values.Alpha is <= 0 or >= 1)
        {
            yield return new("alpha-outside", $"α is {fit.Values.Alpha:G4}, but a discount factor is between 0 and 1.");
        }

        if (fit.FirstStageF < StrongF)
            yield return new(
                "weak-instruments",
                $"The first stage's F is below {StrongF}, so the estimates are biased, and the standard errors and " +
                "Wald intervals are unreliable. The Anderson-Rubin intervals allow for weak instruments.");
        if (double.IsPositiveInfinity(fit.FirstStageF))
            yield return new("exact-first-stage", "The instruments give the next y exactly, so there is no F.");
        if (settings.Estimator == PesoEstimator.Linear && (settings.Lags == 1 || (settings.Lags == 2 && Math.Abs(shared.Series.LastLagRatio) < 2)))
        {
            yield return new(
                "no-second-lag",
                "The linear instruments may not identify α, because x's second autoregressive coefficient φ₂ may be " +
                "0. The lag of x then says nothing of the next y.");
        }

        if (Significance.Rejects(robustP, settings.Level))
        {
            yield return new("instruments-rejected", "The extra instruments are rejected, as they are under a peso problem.");
        }
        else if (Significance.Rejects(p, settings.Level))
        {
            yield return new(
                "instruments-in-doubt",
                $"{(settings.Weights == GmmWeights.TwoStage ? "Sargan's" : "Hansen's J")} test rejects the extra " +
                $"instruments (p = {p:G3}), but the robust test does not. The first rejects too often when they are " +
                "weak or the variance changes; the second has less power.");
        }

        if (settings.Estimator is PesoEstimator.EstimatedOptimal or PesoEstimator.ApproximatedOptimal
            && (settings.C is null || settings.Delta is null) && !settings.Search)
            yield return new(
                "units-matter",
                "The estimates depend on the data's units, because these instruments take c as the highest x + " +
                "0.0001, and δ as the gap between the means of y and x.");
    }

    private static IEnumerable<ResultWarning> OfWeights(PesoOptions settings, GmmEstimator estimator)
    {
        if (settings.Weights != GmmWeights.Hac)
            yield return new(
                "errors-are-approximate",
                "The standard errors and Wald intervals are wrong if y has noise of its own, which makes the " +
                "equation's error MA(1). Use 'weights: hac', or the Anderson-Rubin intervals, which allow for that.");
        else if (estimator.HacLag > Math.Sqrt(estimator.Rows))
        {
            yield return new(
                "hac-lag-is-long",
                "hac_lag is above the square root of the sample size, which makes the standard errors too small and " +
                "J too large.");
        }
    }
}
