using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Targets;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Reporting;

/// <summary>A fit as findings, tables and figures.</summary>
internal static class FitResult
{
    private const int MostPointsListed = 1000;

    public static Result Describe(Fit fit)
    {
        var (design, estimate, inference) = (fit.Design, fit.Estimate, fit.Inference);
        var values = new OrderedDictionary<string, Datum>(fit.Checks.SolverValues.Concat(Sizes(design)))
        {
            ["newey_west_lag"] = estimate.Lag,
            ["criterion"] = estimate.Minimum.SumOfSquares,
            ["converged"] = estimate.Minimum.Converged,
            ["condition"] = inference.Identification.Condition,
            ["j"] = inference.J.OrMissing(),
            ["df"] = inference.Freedom,
            ["p_value"] = inference.PValue.OrMissing(),
        };
        if (fit.Bootstrap is { } bootstrap)
            values["p_value_bootstrap"] = bootstrap.PValue.OrMissing();

        string[] parameters = [.. fit.Design.Parameters.Select(parameter => parameter.Name)];
        Table?[] tables =
        [
            Estimates(fit), Moments(fit), fit.Checks.Stability.Describe(), Minima(fit), fit.Trends, Sensitivity(fit),
            fit.LeftOut, fit.Profiles,
            Pairs("covariance", "parameter", parameters, inference.Covariance),
            design.Uncertainty == Uncertainty.Known ? MomentCovariances(design, estimate.Covariance) : null, Points(fit),
        ];
        return new Result
        {
            Findings = [.. Findings(fit)],
            Values = values,
            Tables = [.. tables.OfType<Table>().Where(table => table.RowCount > 0)],
            Figures = fit.Profiles is not { RowCount: > 0 } profiles ? [] :
            [
                new PanelFigure
                {
                    Name = "profiles", Table = profiles.Name, X = new("value", "Value"), Y = new("criterion", "Criterion"), Panels = ["parameter"],
                    Caption = "The lowest criterion with one parameter held at each value. The dashed line is the estimate.",
                    Verticals = parameters.Zip(estimate.Point).ToDictionary(),
                },
            ],
            Warnings = [.. FitWarnings.Of(fit)],
        };
    }

    public static IEnumerable<KeyValuePair<string, Datum>> Sizes(FitDesign design)
    {
        if (design.HasLength)
        {
            yield return new("n", design.SampleSize);
            yield return new("rows", design.Rows);
        }

        if (design.Targets is { Structure: Structure.Panel })
            yield return new("units", design.Rows);
        yield return new("simulated_rows", design.Targets is { Structure: Structure.Panel } && design.IsSimulated ? (long)design.Copies * design.SampleSize : design.SimulatedRows);
        yield return new("tau", design.Tau);
    }

    public static Table MomentCovariances(FitDesign design, Matrix<double> omega) =>
        Pairs("moment_covariance", "moment", [.. design.Moments.Select(moment => moment.Name)], omega);

    /// <summary>For statistics, panels, regressors and published targets.</summary>
    private static string Matching(FitDesign design, TargetDesign targets)
    {
        var (count, isPanel) = (design.Moments.Count, targets.Structure == Structure.Panel);
        var (plural, verb) = count == 1 ? ("", "was") : ("s", "were");
        var data = design.Conditions.IsPublished
            ? $"{count} published target{plural}"
            : $"{count} moment{plural} of {design.Rows:N0} {(isPanel ? "units" : "rows")}";
        var model = !design.IsSimulated ? $"the model's known value{plural}"
            : design.IsLong ? $"{design.SimulatedRows:N0} simulated rows"
            : $"the average of {design.Copies:N0} simulated samples of the same {(isPanel ? "shape" : "length")}";
        var source = design.HasModelCovariance ? " The covariance is that of samples from a first fit."
            : design.Conditions.IsPublished ? ""
            : design.Options.Covariance.Word == MomentCovariance.Bootstrap ? $" The covariance is from {TargetCovariance.BootstrapDraws} resamples of the data."
            : targets.Structure switch
            {
                Structure.Panel => " Standard errors are clustered by unit.",
                Structure.CrossSection => " The data have no periods and the model no lags, so rows are taken to be independent.",
                _ => " The covariance is Newey and West's.",
            };
        var noise = design.IsSimulated ? $" The standard errors allow for the simulation (τ = {design.Tau:G3})." : "";
        return $"{data} {verb} matched to {model}.{source}{noise}";
    }

    private static IEnumerable<string> Findings(Fit fit)
    {
        var (design, inference) = (fit.Design, fit.Inference);
        var weights = design.Options.Weights.Word is { } word ? ChoiceType.Word(word) : "the given";
        var simulation = design.IsSimulated
            ? $"{design.SimulatedRows:N0} simulated ones. " +
              $"The standard errors allow for the simulation (τ = {design.Tau:G3})"
            : "their known means, so that this is GMM";
        yield return design.Targets is { } targets
            ? (design.Conditions.IsPublished ? "" : $"With {weights} weights, ") + Matching(design, targets)
            : $"With {weights} weights, {fit.Design.Moments.Count} moments of {design.Rows:N0} rows were matched to {simulation}.";
        if (double.IsFinite(inference.J))
        {
            var drawn = fit.Bootstrap is { PValue: >= 0 and var p } ? $", or {p:G3} by the bootstrap" : "";
            yield return "The J test's null is that the model can match all these moments at once. " +
                $"J is {inference.J:G4} with {inference.Freedom} degree{(inference.Freedom == 1 ? "" : "s")} of " +
                $"freedom: p = {inference.PValue:G3}{drawn}. {VerdictOfJ(fit)}";
        }

        var source = design.SimulatesAllData ? "samples of the fitted model" : "resamples of the data, in blocks";
        var kind = fit.Bootstrap is null
            ? "Wald intervals"
            : $"percentile-t intervals from {fit.Bootstrap.Draws.Succeeded:N0} {source}";
        var why = fit.Bootstrap is not null && design.Options.Draws == 0 && inference.OnBound.Length == 0
            ? " Report those: in a sample this short or persistent, estimate ± 2 standard errors is too narrow."
            : "";
        if (design.Uncertainty != Uncertainty.None)
            yield return $"The intervals are {Words.Percent(design.Options.Level)} {kind}.{why}";
        if (design.Conditions.DataSideHasParameters && inference.Freedom > 0)
        {
            yield return "The first of the two steps weights the moments as they are at the start, " +
                "so another start can move the estimate.";
        }

        if (fit.Checks.Stability.Measured.UnitCircle >= 1)
        {
            yield return "Duffie and Singleton's L2 unit circle condition for stability fails. It is sufficient but " +
                "not necessary, so that alone is no cause for concern.";
        }

        if (fit.Design.Conditions.IsDetrended)
        {
            var slope = design.Conditions.HasCommonTrend ? ", with one slope for all the series," : "";
            yield return $"A least-squares line{slope} was removed from the data and each path. The table 'trends' has it.";
        }
    }

    private static string VerdictOfJ(Fit fit)
    {
        var level = fit.Design.Options.Level;
        var verdict = $"is {(fit.IsRejected ? "" : "not ")}rejected at {Words.Percent(Significance.Size(level))}";
        if (fit.BootstrapOfJ is not { PValue: var p } bootstrap)
            return $"It {verdict}.";
        var close = Words.IfClose(p, Significance.ErrorOfShare(p, bootstrap.Draws.Succeeded), level);
        return $"By the bootstrap, it {verdict}{close}.";
    }

    private static Table Estimates(Fit fit)
    {
        string[] ofBootstrap = fit.Bootstrap is null ? [] : ["se_bootstrap", "lower_mc_se", "upper_mc_se"];
        var isWorstCase = fit.Design.Uncertainty == Uncertainty.WorstCase;
        var table = EstimatesTable.Create(["lower", "upper", .. isWorstCase ? ["se_if_independent"] : ofBootstrap]);
        foreach (var (i, parameter) in fit.Design.Parameters.Index())
        {
            var (lower, upper, lowerError, upperError) = fit.IntervalOf(i);

            // The draws may have had shorter simulations than the fit.
            double[] drawn = fit.Bootstrap is { } bootstrap
                ? [bootstrap.Error(i) * Math.Sqrt((1 + fit.Design.Tau) / (1 + bootstrap.Tau)), lowerError, upperError]
                : isWorstCase ? [fit.Inference.IndependentErrors[i]] : [];
            table.AddEstimate(parameter.Name, fit.Estimate.Point[i], [fit.Inference.Errors[i], lower, upper, .. drawn]);
        }

        return table;
    }

    private static Table Moments(Fit fit)
    {
        var estimate = fit.Estimate;
        var table = new Table("moments", "moment", "data", "fitted", "se", "t_ratio", "autocorrelation", "se_gap");
        foreach (var (j, moment) in fit.Design.Moments.Index())
        {
            var error = fit.Design.Uncertainty == Uncertainty.None ? double.NaN : Math.Sqrt(estimate.Covariance[j, j] / fit.Design.Rows);
            table.Add(
                moment.Name, estimate.DataMoments[j], estimate.DataMoments[j] - estimate.Gaps[j], error.OrMissing(),
                fit.Inference.Ratios[j].OrMissing(), fit.MomentChecks.AutocorrelationOf(j),
                (estimate.Gaps[j] / fit.Inference.Ratios[j]).OrMissing());
        }

        return table;
    }

    private static Table Minima(Fit fit)
    {
        var table = WithParameters("minima", fit, "criterion", "starts", "converged");
        foreach (var (minimum, starts) in fit.DistinctMinima)
            table.Add([minimum.SumOfSquares, starts, minimum.Converged, .. minimum.Point]);
        return table;
    }

    private static Table Points(Fit fit)
    {
        var (points, surface) = (new SearchPoints(fit.Design), fit.Search.Surface);
        var hasConditions = fit.Design.Options is SmeFitSettings { Diagnostics: true };
        var table = WithParameters("points", fit, hasConditions ? ["criterion", "condition"] : ["criterion"]);
        foreach (var point in surface?.Best(MostPointsListed) ?? [])
            table.Add([surface!.Criterion(point), .. surface.Outputs(point)[..(hasConditions ? 1 : 0)], .. points[point]]);
        return table;
    }

    private static Table Sensitivity(Fit fit)
    {
        var table = new Table("sensitivity", "parameter", "moment", "lambda", "standardised");
        foreach (var (i, j, lambda) in fit.Inference.Sensitivity.EnumerateIndexed().Where(cell => double.IsFinite(cell.Item3)).OrderBy(cell => cell.Item1))
        {
            var error = Math.Sqrt(fit.Estimate.Covariance[j, j] / fit.Design.Rows);
            table.Add(fit.Design.Parameters[i].Name, fit.Design.Moments[j].Name, lambda, (lambda * error / fit.Inference.Errors[i]).OrMissing());
        }

        return table;
    }

    private static Table Pairs(string name, string kind, string[] names, Matrix<double> matrix)
    {
        var table = new Table(name, kind, $"other_{kind}", "covariance");
        foreach (var (i, j, value) in matrix.EnumerateIndexed().Where(cell => double.IsFinite(cell.Item3)))
            table.Add(names[j], names[i], value);
        return table;
    }

    /// <summary>A parameter that has the name of one of the table's own columns gets a prefix that no name can have.</summary>
    private static Table WithParameters(string name, Fit fit, params string[] own) =>
        new(name, [.. own, .. fit.Design.Parameters.Select(parameter => own.Contains(parameter.Name) ? $"parameter.{parameter.Name}" : parameter.Name)]);
}
