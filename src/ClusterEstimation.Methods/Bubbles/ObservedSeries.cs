using ClusterEstimation.Jobs;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>The data y_1..y_T and their autoregression without intercept.</summary>
internal sealed class ObservedSeries
{
    public const int MinLength = 20;
    public const int MaxLength = 1_000_000;

    /// <exception cref="SettingException">The series is too short or too long, or has no variation to regress on.</exception>
    public ObservedSeries(Series data)
    {
        var values = data.Values;
        if (values.Length is < MinLength or > MaxLength)
            throw new SettingException("data", $"the series has {values.Length:N0} observations; this method takes from {MinLength} to {MaxLength:N0}.");
        DataChecks.RequireVariation(data, "data");

        Scaled = Scaling.ToUnit(values);
        var sumOfSquares = SumOverRows((lagged, _) => Square(lagged));
        if (!double.IsNormal(sumOfSquares))
            throw new SettingException("data", "every value but the last is zero, or negligible beside it, so there is no root to estimate.");

        // Regressing the residuals once more removes the rounding of the long sums, to which explosive cells are sensitive.
        var rough = SumOverRows((lagged, current) => lagged * current) / sumOfSquares;
        Root = rough + (SumOverRows((lagged, current) => lagged * Math.FusedMultiplyAdd(-rough, lagged, current)) / sumOfSquares);
        var residualSquares = SumOverRows((lagged, current) => Square(Math.FusedMultiplyAdd(-Root, lagged, current)));
        ResidualDeviation = Math.Sqrt(residualSquares / (Length - 2));
    }

    /// <summary>The data times a power of two that puts the largest in [1, 2). Every statistic here is free of scale.</summary>
    public double[] Scaled { get; }

    /// <summary>The model by quasi-maximum likelihood, which is fitted only if it is asked for.</summary>
    public RandomRootFit Fit => field ??= new(Scaled, Root);

    public int Length => Scaled.Length;

    /// <summary>ρ̂ = Σ y_{t−1} y_t / Σ y_{t−1}², t = 2..T.</summary>
    public double Root { get; }

    /// <summary>The residual standard deviation, in the units of <see cref="Scaled"/>.</summary>
    public double ResidualDeviation { get; }

    /// <summary>Whether the residuals are so small beside the largest value that fewer than three of their digits are left.</summary>
    public bool IsBeyondPrecision => ResidualDeviation < 1e-13;

    /// <summary>h = mean(x² e²)/(mean(x²) mean(e²)), with x = y_{t−1} and e the residual. It is near 1 where λ = 0, and grows with λ.</summary>
    public double VarianceRatio => (Length - 1) * SumOverRows((lagged, current) => Square(lagged * Math.FusedMultiplyAdd(-Root, lagged, current)))
        / (SumOverRows((lagged, _) => Square(lagged)) * Square(ResidualDeviation) * (Length - 2));

    /// <summary>The residuals of a regression that is weighted against large lagged values, which a random root makes noisy.</summary>
    public double[] WeightedResiduals()
    {
        var typical = Math.Max(Scaled.Select(Square).Order().ElementAt(Length / 2), 1e-300);
        double Weight(double lagged) => 1 / (typical + Square(lagged));
        var root = SumOverRows((lagged, current) => Weight(lagged) * lagged * current) / SumOverRows((lagged, _) => Weight(lagged) * lagged * lagged);
        return [.. Scaled.Zip(Scaled.Skip(1), (lagged, current) => Math.FusedMultiplyAdd(-root, lagged, current) * Math.Sqrt(Weight(lagged)))];
    }

    private static double Square(double x) => x * x;

    private double SumOverRows(Func<double, double, double> term)
    {
        var sum = 0.0;
        for (var t = 1; t < Scaled.Length; t++)
            sum += term(Scaled[t - 1], Scaled[t]);
        return sum;
    }
}
