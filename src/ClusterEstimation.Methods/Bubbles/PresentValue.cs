using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>The dividends behind a simulated price: Banerjee, Chevillon and Kratz (2012), section 5.</summary>
/// <remarks>Eq. (15) is ΔP_t = ρ_t ΔP_{t−1} − ζ_t with D_t = D_{t−1} + ζ_t, so ζ_t = −η_t.</remarks>
internal static class PresentValue
{
    public static string[] Columns(BubbleSimulationSettings settings) => settings switch
    {
        { InitialDividend: null } => [],
        { DiscountRate: null } => ["dividend", "return"],
        _ => ["dividend", "return", "fundamental", "bubble"],
    };

    /// <param name="sample">A sample, with its prices if dividends are wanted.</param>
    /// <param name="settings">The job.</param>
    /// <param name="stream">The stream that the sample was drawn from.</param>
    public static Table AddTo(Table sample, BubbleSimulationSettings settings, RandomStream stream)
    {
        if (settings is not { InitialDividend: { } dividend, InitialPrice: { } lastPrice })
            return sample;

        var shocks = new double[sample.RowCount];
        (stream with { Channel = ShockChannel.Level }).FillNormal(shocks);
        var (columns, priceColumn) = (Columns(settings), sample.IndexOf("price"));
        var table = new Table(sample.Name, [.. sample.Columns, .. columns]);
        foreach (var (row, shock) in sample.Rows().Zip(shocks))
        {
            var price = row[priceColumn].Number ?? double.NaN;
            dividend -= settings.Sigma * shock;
            var fundamental = dividend / settings.DiscountRate ?? double.NaN;
            double[] added = [dividend, ((price + dividend) / lastPrice) - 1, fundamental, price - fundamental];
            table.Add([.. row, .. added.Take(columns.Length).Select(value => value.OrMissing())]);
            lastPrice = price;
        }

        return table;
    }
}
