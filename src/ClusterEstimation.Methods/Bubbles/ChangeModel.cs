namespace ClusterEstimation.Methods.Bubbles;

/// <summary>A unit root with drift: Δy_t − μ = Σ ψ_j (Δy_{t−j} − μ) + e_t.</summary>
/// <remarks>
/// μ is the mean change. The ψ are Burg's, which are close to least squares but never explosive, so that series
/// simulated from them hold no bubble even if the data do.
/// </remarks>
internal sealed class ChangeModel
{
    /// <summary>The size of a t-ratio that 2% of walks without drift exceed.</summary>
    private const double CriticalT = 2.33;

    /// <param name="y">The series, scaled to about 1.</param>
    /// <param name="lag">The number of ψ.</param>
    public ChangeModel(double[] y, int lag)
    {
        var changes = Changes(y);
        Mean = changes.Average();
        Centred = Array.ConvertAll(changes, change => change - Mean);
        (Coefficients, Residuals) = Burg(Centred, lag);
        DriftInDeviations = Mean * (1 - Coefficients.Sum()) / RootMeanSquare(Residuals);
    }

    /// <summary>μ.</summary>
    public double Mean { get; }

    /// <summary>Δy_t − μ.</summary>
    public double[] Centred { get; }

    /// <summary>ψ_1, ψ_2, and so on.</summary>
    public double[] Coefficients { get; }

    /// <summary>e_t, for each change that has all its lags.</summary>
    public double[] Residuals { get; }

    /// <summary>μ over the long-run standard deviation of the changes, σ/(1 − Σψ).</summary>
    public double DriftInDeviations { get; }

    /// <summary>The t-ratio of μ.</summary>
    public double DriftT => DriftInDeviations * Math.Sqrt(Centred.Length - 1);

    public bool Drifts => IsSignificant(DriftT);

    public static bool IsSignificant(double driftT) => Math.Abs(driftT) > CriticalT;

    public static double[] Changes(double[] y) => [.. y.Zip(y.Skip(1), (before, now) => now - before)];

    public static double RootMeanSquare(double[] values) => Math.Sqrt(values.Average(value => value * value));

    /// <summary>Each step adds the partial autocorrelation that best predicts both forwards and backwards.</summary>
    private static (double[] Coefficients, double[] Residuals) Burg(double[] centred, int lag)
    {
        double[] coefficients = [], forward = centred, backward = centred;
        for (var order = 1; order <= lag; order++)
        {
            double[] later = forward[1..], earlier = backward[..^1], shorter = coefficients;
            var squares = later.Zip(earlier, (f, b) => (f * f) + (b * b)).Sum();
            var partial = squares > 0 ? 2 * later.Zip(earlier, (f, b) => f * b).Sum() / squares : 0;
            forward = [.. later.Zip(earlier, (f, b) => f - (partial * b))];
            backward = [.. later.Zip(earlier, (f, b) => b - (partial * f))];
            coefficients = [.. shorter.Select((psi, j) => psi - (partial * shorter[^(j + 1)])), partial];
        }

        return (coefficients, forward);
    }
}
