using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Bubbles.ConfidenceSets;
using ClusterEstimation.Numerics;
using MathNet.Numerics.Distributions;

namespace ClusterEstimation.Methods.Bubbles.Studies;

/// <summary>How d = ρ̂ − E[ρ] behaves as T grows. Where λ &gt; 0 these laws replace those of the paper's Theorem 3, which simulation contradicts.</summary>
/// <param name="Rate">What d is multiplied by.</param>
/// <param name="Written">The product, as a formula.</param>
/// <param name="Law">The limit of the product; null if no closed form is known.</param>
/// <param name="Behaviour">Its limit, in a clause.</param>
internal sealed record RootLimit(double Rate, string Written, LimitLaw? Law, string Behaviour)
{
    public const string Parameter = "scaled_error";

    public string Description => $"{Parameter} is {Written}, {Behaviour}.";

    /// <summary>The laws are derived for independent shocks to the root.</summary>
    public RootLimit WithoutLaw() =>
        this with { Law = null, Behaviour = "whose limit is not known where the root's shocks persist" };

    public static RootLimit Of(Cell cell, double alpha, int length)
    {
        var (phi, square, c, scale) = (cell.Phi, cell.Lambda * cell.Lambda, cell.C, PortableMath.Pow(length, alpha));
        static RootLimit Limit(double rate, string written, LimitLaw? law, string behaviour) =>
            new(rate, written, law, behaviour);
        if (alpha == 1 || cell == default)
            return Limit(length, "T (ρ̂ − E[ρ])", null, "whose limit has no closed form");
        if (phi + (2 * square) < 0)
        {
            var sd = Math.Sqrt((-2 * c) + (3 * square * c / (c + square)));
            var normal = new LimitLaw(x => Normal.CDF(0, sd, x), x => Normal.PDF(0, sd, x));
            return Limit(Math.Sqrt(length * scale), "T^((1+α)/2) (ρ̂ − E[ρ])", normal, $"which tends to a normal law with mean 0 and variance {sd * sd:G4}");
        }

        if (square == 0)
        {
            var cauchy = new LimitLaw(x => Cauchy.CDF(0, 1, x), x => Cauchy.PDF(0, 1, x));
            return Limit(scale * PortableMath.Exp(phi / scale * length) / (2 * phi), "T^α ρ^T (ρ̂ − ρ)/(2φ)", cauchy, "which tends to the standard Cauchy law");
        }

        const string Slow = "T^α (ρ̂ − E[ρ])";
        if (phi <= 0)
        {
            return c < 0
                ? Limit(scale, Slow, null, "which tends to 0 more slowly than a normal law would have it, since y has no fourth moment")
                : Limit(scale, Slow, new LimitLaw(x => x >= -c ? 1 : 0, Density: null), $"which tends to −c = {0 - c:G4} in probability");
        }

        // By Itô's formula and Dufresne's identity.
        var (shape, rate) = (phi / square, 1 / square);
        var gamma = new LimitLaw(x => x > -c ? Gamma.CDF(shape, rate, x + c) : 0, x => x > -c ? PortableMath.Exp(Gamma.PDFLn(shape, rate, x + c)) : 0);
        return Limit(scale, Slow, gamma, $"which tends to λ² G − c, where G has the gamma law of shape φ/λ² = {shape:G4}");
    }
}
