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
        if (values.All(value => value == values[0]))
            throw new SettingException("data", $"the series is constant: every value is {values[0]}.");

        var exponent = Math.ILogB(values.Max(Math.Abs));
        Scaled = [.. values.Select(value => Math.ScaleB(value, -exponent))];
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

    public int Length => Scaled.Length;

    /// <summary>ρ̂ = Σ y_{t−1} y_t / Σ y_{t−1}², t = 2..T.</summary>
    public double Root { get; }

    /// <summary>The residual standard deviation, in the units of <see cref="Scaled"/>.</summary>
    public double ResidualDeviation { get; }

    private static double Square(double x) => x * x;

    private double SumOverRows(Func<double, double, double> term)
    {
        var sum = 0.0;
        for (var t = 1; t < Scaled.Length; t++)
            sum += term(Scaled[t - 1], Scaled[t]);
        return sum;
    }
}
