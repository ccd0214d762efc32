using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Peso.Likelihood;

namespace ClusterEstimation.Methods.Peso.Reporting;

/// <summary>What a fit says of its <see cref="LikelihoodRatios"/>.</summary>
internal static class RatioResult
{
    private static readonly string[] Meanings =
        ["an intercept ν", "a discount factor α", "an effect β of x on y", "a feared shift δ", "a threshold c"];

    public static Result AddTo(Result result, IReadOnlyList<RatioTest> tests, double level)
    {
        if (tests.Count == 0)
            return result;
        var table = new Table("likelihood_ratio", "parameter", "value", "statistic", "p_value", "mc_se");
        foreach (var test in tests)
        {
            table.Add(
                MlEstimate.Names[test.Parameter], test.Value, test.Statistic.OrMissing(), test.P.OrMissing(),
                test.Error.OrMissing());
        }

        var verdicts =
            from test in tests
            where test.P >= 0
            let verb = Significance.Rejects(test.P, level) ? "rejects" : "does not reject"
            let close = Words.IfClose(test.P, test.Error, level)
            select $"The likelihood ratio {verb} {Null(test)} (p = {test.P:G3}){close}.";
        var warnings =
            from test in tests
            where double.IsNaN(test.P)
            select new ResultWarning("test-not-found", $"The search gave up, so there is no test of {Null(test)}.");
        return result with
        {
            Findings = [.. result.Findings, .. verdicts],
            Tables = [.. result.Tables, table],
            Warnings = [.. result.Warnings, .. warnings],
        };
    }

    private static string Null(RatioTest test) =>
        test.IsOfNoShift ? "δ = 0, that no shift is feared" : $"{Meanings[test.Parameter]} of {test.Value}";
}
