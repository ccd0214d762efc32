using ClusterEstimation.Jobs.Results;
using MathNet.Numerics.Distributions;

namespace ClusterEstimation.Methods.Learning.Reporting;

/// <summary>The criterion, and the paper's three figures for the user's own panel.</summary>
internal static class LearningFigures
{
    private const int Bins = 40;

    public static Result AddTo(PanelFit fit, Result result)
    {
        Table criterion = Criterion(fit), weights = Weights(fit), groups = AgeGroups(fit), draws = Draws(fit);
        var smoothed = fit.Panel.PeriodsPerYear > 1 ? ", as moving averages over a year" : "";
        Figure[] figures =
        [
            new LineFigure
            {
                Name = "criterion", Table = criterion.Name, X = new("gamma", "γ"), YLabel = "Sum of squares", Lines = [new("ssr", "Sum of squares")],
                Caption = "The sum of squared residuals at each γ, with the best β.", Marks = new("is_estimate", "Estimate"),
            },
            new LineFigure
            {
                Name = "weights", Table = weights.Name, X = new("periods_ago", "Periods ago"), YLabel = "Weight",
                Caption = "The weight of each past period in the beliefs of the oldest cohort. With γ above 1, recent ones count for more.",
                Lines = [new("estimate", $"γ = {fit.Estimate.Gamma:G3}, the estimate"), new("gamma_0_8", "γ = 0.8"), new("gamma_1", "γ = 1"),
                    new("gamma_3", "γ = 3")],
            },
            .. groups.Column("ages").Distinct().Select((ages, index) => new LineFigure
            {
                Name = $"age_group_{index + 1}", Table = groups.Name, Where = new Dictionary<string, string> { ["ages"] = ages.Text! },
                    X = new("period", "Period"),
                YLabel = "Less the period's mean", Lines = [new("observed", "Observed"), new("fitted", "Fitted")], Reference = 0,
                Caption = $"Expectations at ages {ages}, less the mean over all cohorts{smoothed}.",
            }),
            new LineFigure
            {
                Name = "sup_f", Table = draws.Name, X = new("statistic", "supF"), YLabel = "Density",
                Lines = [new("wild", "Wild bootstrap"), new("cluster_wild", "Cluster wild"), new("chi_square", "χ²(1)")],
                Caption = "How supF is distributed when β = 0, beside the law that would hold if γ were known.",
            },
        ];
        return result with { Tables = [.. result.Tables, criterion, weights, groups, draws], Figures = figures };
    }

    private static Table Criterion(PanelFit fit)
    {
        var (table, estimate) = (new Table("criterion", "gamma", "ssr", "is_estimate"), fit.Estimate);
        var points = fit.Grid.Where(point => point.Gamma != estimate.Gamma).Select(point => (point.Gamma, Residual: estimate.Total - point.Explained));
        foreach (var (gamma, residual) in points.Append((estimate.Gamma, estimate.Residual)).Order())
            table.Add(gamma, residual, gamma == estimate.Gamma);
        return table;
    }

    private static Table Weights(PanelFit fit)
    {
        var (table, age) = (new Table("weights", "periods_ago", "estimate", "gamma_0_8", "gamma_1", "gamma_3"),
            Enumerable.Range(0, fit.Shape.Count).Max(fit.Shape.AgeOf));
        var weights = Array.ConvertAll([fit.Estimate.Gamma, 0.8, 1, 3], gamma => fit.Rule.Weights(gamma, age));
        for (var ago = 0; ago < age; ago++)
            table.Add([ago, .. weights.Select(own => (Datum)own[ago])]);
        return table;
    }

    /// <summary>Three groups, each with a third of the range of ages.</summary>
    private static Table AgeGroups(PanelFit fit)
    {
        var (table, shape, perYear) = (new Table("age_groups", "ages", "period", "observed", "fitted"), fit.Shape, fit.Panel.PeriodsPerYear);
        double[] observed = [.. fit.Panel.Expectations], residuals = [.. observed.Zip(fit.Forecasts, (z, a) => z - (fit.Estimate.Beta * a))];
        shape.Demean(residuals, fit.Rule.Effects);
        double[] fitted = [.. observed.Zip(residuals, (z, e) => z - e)];
        shape.Demean(observed, Effects.Time);
        shape.Demean(fitted, Effects.Time);

        int[] years = [.. Enumerable.Range(0, shape.Count).Select(cell => shape.AgeOf(cell) / perYear)];
        var (youngest, span) = (years.Min(), years.Max() - years.Min() + 1);
        foreach (var group in Enumerable.Range(0, shape.Count).GroupBy(cell => 3 * (years[cell] - youngest) / span).OrderBy(group => group.Key))
        {
            var (ages, cells) = ($"{group.Min(cell => years[cell])} to {group.Max(cell => years[cell])}",
                group.ToLookup(cell => shape.Periods[shape.PeriodOf[cell]]));
            for (var period = shape.Periods[0]; period <= shape.Periods[^1]; period++)
            {
                var recent = Enumerable.Range(period - perYear + 1, perYear).Where(cells.Contains).ToList();
                Datum Mean(double[] values) => recent.Count == 0 ? Datum.Missing : recent.Average(t => cells[t].Average(cell => values[cell]));
                table.Add(ages, fit.Panel.Label(period), Mean(observed), Mean(fitted));
            }
        }

        return table;
    }

    private static Table Draws(PanelFit fit)
    {
        var table = new Table("sup_f_densities", "statistic", "wild", "cluster_wild", "chi_square");
        const double Width = 0.4;
        for (var bin = 0; bin < Bins; bin++)
        {
            var (from, to) = (bin * Width, (bin + 1) * Width);
            double Density(double[] statistics) => statistics.Skip(1).Count(one => one >= from && one < to) / (Width * (statistics.Length - 1));
            table.Add((from + to) / 2, Density(fit.Wild.Statistics), Density(fit.Clustered.Statistics),
                (ChiSquared.CDF(1, to) - ChiSquared.CDF(1, from)) / Width);
        }

        return table;
    }
}
