using ClusterEstimation.Jobs;
using ClusterEstimation.Numerics;
using MathNet.Numerics.Distributions;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>The law of the root, ρ_t = exp(a + b u_t) with u_t standard normal: Banerjee, Chevillon and Kratz (2012), eq. (9).</summary>
/// <param name="Drift">a.</param>
/// <param name="Volatility">b.</param>
internal readonly record struct RootLaw(double Drift, double Volatility)
{
    /// <summary>The bound on |a| + 8b. It keeps one step's growth below 2^155, which the rescaling of explosive paths relies on.</summary>
    private const double MaxLogRoot = 100;

    /// <summary>E[ρ] = exp(a + b²/2).</summary>
    public double Mean => PortableMath.Exp(Drift + (Volatility * Volatility / 2));

    /// <summary>Var ρ = E[ρ]² (exp(b²) − 1).</summary>
    public double Variance => Mean * Mean * (PortableMath.Exp(Volatility * Volatility) - 1);

    /// <summary>P(ρ_t &gt; 1) = Φ(a/b).</summary>
    public double ProbabilityAboveOne => Volatility > 0 ? Normal.CDF(0, 1, Drift / Volatility) : Drift > 0 ? 1 : 0;

    /// <summary>a = φ/s and b = λ/√s, where s is T^α in the model.</summary>
    public static RootLaw Localised(double phi, double lambda, double scale) => new(phi / scale, lambda / Math.Sqrt(scale));

    public static void RefuseExtreme(double phi, double lambda, double scale, string prefix = "")
    {
        var (a, b) = Localised(phi, lambda, scale);
        if (Math.Abs(a) + (8 * b) > MaxLogRoot)
        {
            throw new SettingException(
                prefix + (Math.Abs(a) > 8 * b ? "phi" : "lambda"),
                $"at phi = {phi} and lambda = {lambda} one period could multiply or divide the series by more than e^{MaxLogRoot}, " +
                "which cannot be simulated. Use values nearer to zero.");
        }
    }
}
