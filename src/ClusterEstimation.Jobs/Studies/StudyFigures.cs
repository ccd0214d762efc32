using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Summaries;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>A design's densities and zip plots, from its kept replications.</summary>
internal static class StudyFigures
{
    private const int DensityPoints = 81;
    private const int Centiles = 100;

    public static Result Illustrate(Result result, Tally exact, KeptRows rows, IReadOnlyDictionary<string, LimitLaw> limits)
    {
        var densities = new Table("densities", "estimator", "parameter", "estimate", "density");
        var zips = new Table("zips", "estimator", "parameter", "centile", "lower", "upper", "truth", "covers");
        var numbers = rows.Numbers();
        foreach (var quantity in exact.Quantities)
        {
            AddDensity(densities, quantity, limits.GetValueOrDefault(quantity.Quantity.Parameter)?.Density);
            AddZip(zips, quantity, numbers, rows.Layout.Width);
        }

        Figure[] figures =
        [
            new PanelFigure
            {
                Name = "densities",
                Caption = "Kernel densities of the estimates, without their far tails. The dashed line is the true value.",
                Table = densities.Name,
                X = new("estimate", "Estimate"),
                Y = new("density", "Density"),
                Panels = ["parameter"],
                Lines = ["estimator"],
                Verticals = exact.Quantities.Where(quantity => quantity.AbsoluteErrors is not null).DistinctBy(quantity => quantity.Quantity.Parameter)
                    .ToDictionary(quantity => quantity.Quantity.Parameter, quantity => quantity.Yardstick.Truth),
            },
            new ZipFigure
            {
                Name = "zips",
                Caption = "Zip plots: Wald intervals ranked by their distance from the truth in standard errors, one for each centile. " +
                    "Those that miss are red; with right coverage they start at the horizontal line.",
                Table = zips.Name,
                X = new("truth", "Interval"),
                Panels = ["estimator", "parameter"],
                Level = 1 - exact.Quantities[0].Yardstick.Size,
            },
        ];
        Table[] drawn = [.. new[] { densities, zips }.Where(table => table.RowCount > 0)];
        return result with { Tables = [.. result.Tables, .. drawn], Figures = [.. figures.Where(figure => drawn.Any(table => table.Name == figure.Table))] };
    }

    /// <summary>Epanechnikov's kernel with the normal reference bandwidth, from the interquartile range so that heavy tails cannot widen it.</summary>
    private static void AddDensity(Table table, QuantityTally tally, Func<double, double>? limit)
    {
        if (tally.Estimates is not ExactDistribution estimates)
            return;
        var (median, spread) = (estimates.Quantile(0.5), (estimates.Quantile(0.75) - estimates.Quantile(0.25)) / 1.349);
        var width = 2.345 * spread * PortableMath.Pow(estimates.Count, -0.2);
        if (!(width > 1e-13 * Math.Abs(median)) || !double.IsNormal(width))
            return;

        var from = Math.Max(estimates.Quantile(0.002) - width, median - (5 * spread));
        var to = Math.Min(estimates.Quantile(0.998) + width, median + (5 * spread));
        var sorted = estimates.Sorted;
        for (var (point, first) = (0, 0); point < DensityPoints; point++)
        {
            var (x, sum) = (from + ((to - from) * point / (DensityPoints - 1)), 0.0);
            while (first < sorted.Length && sorted[first] <= x - width)
                first++;
            for (var i = first; i < sorted.Length && sorted[i] < x + width; i++)
                sum += 0.75 * (1 - ((sorted[i] - x) / width * ((sorted[i] - x) / width)));
            table.Add(tally.Quantity.Estimator, tally.Quantity.Parameter, x, sum / (sorted.Length * width));
            if (limit?.Invoke(x) is { } density && double.IsFinite(density))
                table.Add("limit law", tally.Quantity.Parameter, x, density);
        }
    }

    /// <summary>Morris, White and Crowther (2019), figure 5, thinned to the interval in the middle of each centile.</summary>
    private static void AddZip(Table table, QuantityTally tally, double[] numbers, int width)
    {
        if (tally.WaldCovered is not { Count: > 0 })
            return;
        var (truth, _, critical, _) = tally.Yardstick;
        var (starts, distances, slots) = (new int[tally.WaldCovered.Count], new double[tally.WaldCovered.Count], tally.Slots);
        for (int start = 0, found = 0; start < numbers.Length; start += width)
        {
            if (critical * numbers[start + slots.Error] is var reach && !double.IsNaN(reach))
                (starts[found], distances[found++]) = (start, Math.Abs(numbers[start + slots.Estimate] - truth) / reach);
        }

        var (order, shown) = (Ranking.Order(distances), Math.Min(Centiles, starts.Length));
        for (var i = 0; i < shown; i++)
        {
            var start = starts[order[(int)((i + 0.5) * starts.Length / shown)]];
            var (estimate, reach) = (numbers[start + slots.Estimate], critical * numbers[start + slots.Error]);
            table.Add(
                tally.Quantity.Estimator, tally.Quantity.Parameter, 100 * (i + 0.5) / shown, estimate - reach, estimate + reach, truth,
                Math.Abs(estimate - truth) <= reach);
        }
    }
}
