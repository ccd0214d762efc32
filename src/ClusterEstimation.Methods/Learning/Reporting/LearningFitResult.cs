using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Learning.Estimation;
using MathNet.Numerics.Distributions;

namespace ClusterEstimation.Methods.Learning.Reporting;

/// <summary>A fit as findings, values and tables.</summary>
internal static class LearningFitResult
{
    public static Result Describe(PanelFit fit)
    {
        var (estimate, shape) = (fit.Estimate, fit.Shape);
        var effects = fit.Rule.Effects == Effects.Time ? shape.Periods.Length : shape.Births.Length;
        var mean = fit.Panel.Expectations.Average();
        var variance = fit.Panel.Expectations.Sum(z => (z - mean) * (z - mean)) / (shape.Count - 1);
        var supF = new Table("sup_f", "bootstrap", "statistic", "p_value", "mc_se");
        supF.Add("wild", fit.SupF.OrMissing(), fit.Wild.PValue, fit.Wild.Error);
        supF.Add("cluster-wild", fit.Clustered.Statistics[0].OrMissing(), fit.Clustered.PValue, fit.Clustered.Error);
        if (fit.Placebo is { } placebo)
            supF.Add("placebo", fit.Clustered.Statistics[0].OrMissing(), placebo.PValue, placebo.Error);
        return LearningFigures.AddTo(fit, new Result
        {
            Findings = [.. Findings(fit)],
            Values = new OrderedDictionary<string, Datum>
            {
                ["n"] = shape.Count,
                ["periods"] = shape.Periods.Length,
                ["cohorts"] = shape.Births.Length,
                ["lag"] = fit.Rule.Lag,
                ["identified"] = fit.IsIdentified,
                ["ssr"] = estimate.Residual,
                ["sup_f"] = fit.SupF.OrMissing(),
                ["sup_f_clustered"] = fit.Clustered.Statistics[0].OrMissing(),
                ["p_placebo"] = fit.Placebo?.PValue ?? Datum.Missing,
                ["adjusted_r2"] = shape.Count > effects + 2 ? 1 - (estimate.Residual / (shape.Count - effects - 2) / variance) : Datum.Missing,
                ["step"] = estimate.Step,
                ["covariance"] = estimate.Hessian.Cross.OrMissing(),
                ["covariance_clustered"] = estimate.Clustered.Cross.OrMissing(),
            },
            Tables = [supF, Estimates(fit), Tests(fit)],
            Warnings = [.. LearningWarnings.Of(fit)],
        });
    }

    private static IEnumerable<string> Findings(PanelFit fit)
    {
        var (rule, shape, percent) = (fit.Rule, fit.Shape, Words.Percent(fit.Settings.Level));
        var ages = Enumerable.Range(0, shape.Count).Select(shape.AgeOf).ToList();
        var horizon = rule.Law == LawOfMotion.Ar1 ? $", horizon {rule.Horizon}" : "";
        yield return $"{shape.Count:N0} cells of {shape.Births.Length:N0} cohorts in {shape.Periods.Length:N0} periods, {fit.Panel.Label(shape.Periods[0])} " +
            $"to {fit.Panel.Label(shape.Periods[^1])}, at ages of {ages.Min():N0} to {ages.Max():N0} periods, with plm {ChoiceType.Word(rule.Law)}, lag " +
            $"{rule.Lag}{horizon} and {ChoiceType.Word(rule.Effects)} effects.";
        yield return Verdict(fit);
        yield return $"The intervals are {percent} profile intervals that allow for clustering by period and cohort.";
    }

    private static string Verdict(PanelFit fit)
    {
        const string NotIdentified =
            "So γ IS NOT IDENTIFIED: do not report it, its standard errors or any Wald or recency test below.";
        var (name, size) = (fit.Settings.Series.Y.Name, Words.Percent(Significance.Size(fit.Settings.Level)));
        var ofPlacebos = fit.Placebo is { } placebo ? $", and {placebo.PValue:G3} against placebo series" : "";
        var deciding = new[] { fit.Wild, fit.Clustered, fit.Placebo ?? fit.Wild }.MaxBy(test => test.PValue)!;
        var evidence = $"(p = {fit.Wild.PValue:G3} for independent errors, {fit.Clustered.PValue:G3} with clustering" +
            $"{ofPlacebos}){Words.IfClose(deciding.PValue, deciding.Error, fit.Settings.Level)}";
        var hypothesis = $"The null is β = 0: that expectations are unrelated to each cohort's own history of {name}.";
        return fit switch
        {
            { IsIdentified: true, Placebo: not null } =>
                $"{hypothesis} Every supF test rejects it at {size} {evidence}. So this series fits the differences "
                + "between cohorts better than chance, and γ is identified. That does not prove that it causes them.",
            { IsIdentified: true } =>
                $"{hypothesis} Both bootstraps of supF reject it at {size} {evidence}, and γ is identified, "
                + "provided that generations differ for no other reason. That was not tested.",
            { BootstrapsReject: true } =>
                $"{hypothesis} It is not rejected at {size}, since made-up series often fit as well {evidence}. "
                + NotIdentified,
            _ => $"{hypothesis} Not all the supF tests reject it at {size} {evidence}. {NotIdentified}",
        };
    }

    private static Table Estimates(PanelFit fit)
    {
        var (table, estimate) = (EstimatesTable.Create("se_clustered", "lower", "upper", "se_outer"), fit.Estimate);
        void Add(string name, double value, Func<Pair, double> variance, (double Lower, double Upper) interval)
        {
            double Error(Pair covariance) => Math.Sqrt(variance(covariance));
            table.AddEstimate(
                name, value, Error(estimate.Hessian), Error(estimate.Clustered), interval.Lower, interval.Upper,
                Error(estimate.OuterProduct));
        }

        Add("beta", estimate.Beta, covariance => covariance.Beta, estimate.OfBeta);
        Add("gamma", estimate.Gamma, covariance => covariance.Gamma, (estimate.Lower, estimate.Upper));
        return table;
    }

    private static Table Tests(PanelFit fit)
    {
        var (table, estimate) = (new Table("tests", "hypothesis", "statistic", "p_value", "statistic_clustered", "p_value_clustered"), fit.Estimate);
        void Add(string hypothesis, Func<Pair, double> statistic, Func<double, double> p) => table.Add(
        [
            hypothesis,
            .. new[] { estimate.Hessian, estimate.Clustered }.Select(statistic)
                .SelectMany(value => new[] { value.OrMissing(), double.IsFinite(value) ? p(value) : Datum.Missing }),
        ]);

        Add("gamma <= 1", covariance => (estimate.Gamma - 1) / Math.Sqrt(covariance.Gamma), t => Normal.CDF(0, 1, -t));
        foreach (var hypothesis in fit.Settings.Wald)
        {
            var (beta, gamma) = (estimate.Beta - hypothesis.Beta, estimate.Gamma - hypothesis.Gamma);
            string[] parts = [.. new[] { ("beta", hypothesis.Beta), ("gamma", hypothesis.Gamma) }.Where(one => one.Item2 is not null)
                .Select(one => $"{one.Item1} = {one.Item2}")];
            double Wald(Pair covariance) => (beta, gamma) switch
            {
                ({ } b, { } g) => covariance.Determinant > 1e-12 * covariance.Beta * covariance.Gamma ? covariance.Inverse.Between((b, g), (b, g)) : double.NaN,
                ({ } b, _) => b * b / covariance.Beta,
                _ => gamma!.Value * gamma.Value / covariance.Gamma,
            };
            Add(string.Join(" and ", parts), Wald, statistic => Significance.ChiSquaredPValue(Math.Max(0, statistic), parts.Length));
        }

        return table;
    }
}
