namespace ClusterEstimation.Methods.Learning.Reporting;

/// <summary>Whether neighbouring cohorts have like residuals, which clustering by cohort does not allow for.</summary>
internal static class GenerationEffects
{
    /// <summary>The normal's upper 1% point.</summary>
    private const double Critical = 2.326;

    /// <summary>The first autocorrelation of the cohorts' residuals, in order of birth; null unless significant.</summary>
    public static double? Autocorrelation(PanelFit fit)
    {
        // Cohort effects leave each cohort's residuals a sum of zero.
        if (fit.Rule.Effects == Effects.Cohort)
            return null;

        double[] residuals = [.. fit.Panel.Expectations.Zip(fit.Forecasts, (z, a) => z - (fit.Estimate.Beta * a))];
        fit.Shape.Demean(residuals, Effects.Time);
        var sums = Array.ConvertAll(
            fit.Shape.CellsOfCohort, cells => cells.Sum(cell => residuals[cell]) / Math.Sqrt(cells.Length));
        double[] products = [.. sums.Zip(sums.Skip(1), (older, younger) => older * younger)];
        var ratio = products.Sum() / Math.Sqrt(products.Sum(product => product * product));
        return ratio > Critical ? products.Sum() / sums.Sum(sum => sum * sum) : null;
    }
}
