using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Reporting;

/// <summary>A fit as findings, tables and figures.</summary>
internal static class FitResult
{
    private const int MostPointsListed = 1000;

    public static Result Describe(Fit fit)
    {
        var (design, estimate, inference) = (fit.Design, fit.Estimate, fit.Inference);
        var values = new OrderedDictionary<string, Datum>(fit.Checks.SolverValues)
        {
            ["n"] = design.SampleSize,
            ["rows"] = design.Rows,
            ["simulated_rows"] = design.SimulatedRows,
            ["tau"] = design.Tau,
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

        string[] parameters = [.. fit.Design.Parameters.Select(parameter => parameter.Name)], moments = [.. fit.Design.Moments.Select(moment => moment.Name)];
        Table?[] tables =
        [
            Estimates(fit), Moments(fit), fit.Checks.Stability.Describe(), Minima(fit), Trends(fit), Sensitivity(fit), fit.LeftOut, fit.Profiles,
            Pairs("covariance", "parameter", parameters, inference.Covariance), Pairs("moment_covariance", "moment", moments, estimate.Covariance), Points(fit),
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

    private static IEnumerable<string> Findings(Fit fit)
    {
        var (design, inference) = (fit.Design, fit.Inference);
        var weights = design.Options.Weights.Word is { } word ? ChoiceType.Word(word) : "the given";
        var simulation = design.IsSimulated
            ? $"{design.SimulatedRows:N0} simulated ones. The errors allow for the simulation (τ = {design.Tau:G3})"
            : "their known means, so that this is GMM";
        yield return $"With {weights} weights, {fit.Design.Moments.Count} moments of {design.Rows:N0} rows were matched to {simulation}.";
        if (double.IsFinite(inference.J))
        {
            var drawn = fit.Bootstrap is { PValue: >= 0 and var p } ? $", or {p:G3} by the bootstrap" : "";
            yield return $"J is {inference.J:G4} with {inference.Freedom} degree{(inference.Freedom == 1 ? "" : "s")} of freedom: p = " +
                $"{inference.PValue:G3}{drawn}.";
        }

        var kind = fit.Bootstrap is null ? "Wald intervals" : $"percentile-t intervals from {fit.Bootstrap.Draws.Succeeded:N0} samples of the fitted model";
        yield return $"lower and upper are {Words.Percent(design.Options.Level)} {kind}.";
        if (fit.Checks.Stability.Measured.UnitCircle >= 1)
            yield return "The L2 unit circle condition fails. It is sufficient and not necessary, so that alone is no cause for concern.";
        if (fit.Design.Conditions.IsDetrended)
            yield return "A least-squares line was removed from the data and from each path. Its slope converges faster than √T, and is given no error.";
    }

    private static Table Estimates(Fit fit)
    {
        var table = EstimatesTable.Create(fit.Bootstrap is null ? ["lower", "upper"] : ["lower", "upper", "se_bootstrap"]);
        var quantile = Significance.CriticalValue(fit.Design.Options.Level);
        foreach (var (i, parameter) in fit.Design.Parameters.Index())
        {
            var (value, error) = (fit.Estimate.Point[i], fit.Inference.Errors[i]);
            var (lower, upper) = fit.Bootstrap?.Interval(i) ?? (value - (quantile * error), value + (quantile * error));
            table.AddEstimate(parameter.Name, value, fit.Bootstrap is null ? [error, lower, upper] : [error, lower, upper, fit.Bootstrap.Error(i)]);
        }

        return table;
    }

    private static Table Moments(Fit fit)
    {
        var (table, estimate) = (new Table("moments", "moment", "data", "fitted", "se", "t_ratio", "autocorrelation"), fit.Estimate);
        foreach (var (j, moment) in fit.Design.Moments.Index())
        {
            table.Add(
                moment.Name, estimate.DataMoments[j], estimate.DataMoments[j] - estimate.Gaps[j], Math.Sqrt(estimate.Covariance[j, j] / fit.Design.Rows),
                fit.Inference.Ratios[j].OrMissing(), fit.MomentChecks.AutocorrelationOf(j));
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

    private static Table Trends(Fit fit)
    {
        var table = new Table("trends", "variable", "intercept", "slope");
        foreach (var variable in fit.Design.Conditions.Detrended.Order())
        {
            var (intercept, slope) = DataSide.Line(fit.Columns[variable]);
            table.Add(fit.Design.Process.Observed[variable], intercept, slope);
        }

        return table;
    }

    private static Table Sensitivity(Fit fit)
    {
        var table = new Table("sensitivity", "parameter", "moment", "lambda", "standardised");
        foreach (var (i, j, lambda) in fit.Inference.Sensitivity.EnumerateIndexed().Where(cell => double.IsFinite(cell.Item3)).OrderBy(cell => cell.Item1))
        {
            var error = Math.Sqrt(fit.Estimate.Covariance[j, j] / fit.Design.Rows);
            table.Add(fit.Design.Parameters[i].Name, fit.Design.Moments[j].Name, lambda, lambda * error / fit.Inference.Errors[i]);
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
