using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.SimulatedMoments.Language;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>
/// Evidence on the conditions under which a simulation forgets its start: Duffie and Singleton (1990), section 4. NaN is a check that was not made.
/// </summary>
internal sealed class Stability(Model model, double[] numbers)
{
    /// <summary>For each period, not each sub-step.</summary>
    public double Exponent => numbers[0];

    /// <summary>E[sup |dH/dy|²].</summary>
    public double UnitCircle => numbers[1];

    /// <summary>sup E[|dH/dy|²], which is never larger.</summary>
    public double MeanSquareSlope => numbers[2];

    /// <summary>Among the Student-t shocks.</summary>
    public double FewestDegrees { get; init; } = double.PositiveInfinity;

    public Table Describe()
    {
        var table = new Table("stability", "check", "value", "holds");
        void Add(string check, double value, double below)
        {
            if (!double.IsNaN(value))
                table.Add(check, Math.Min(value, double.MaxValue), value < below);
        }

        foreach (var (power, radius, growth) in Growths())
            Add($"growth of order {power} at {radius:G4} sd", growth, 1);
        Add("contraction exponent", Exponent, 0);
        Add("L2 unit circle", UnitCircle, 1);
        Add("largest mean square slope", MeanSquareSlope, 1);
        return table;
    }

    public IEnumerable<ResultWarning> Warnings(int burn, string subject)
    {
        var failing = Growths().Where(one => one is { Radius: >= 1000, Growth: >= 1 }).Select(one => one.Power).ToList();
        if (Exponent > -1e-6)
        {
            yield return new(
                "not-contracting",
                $"In {subject}, two paths with the same shocks do not come together (exponent {Exponent:G3}), so a simulation never forgets its start. "
                + "The estimator holds only if the moments are free of the variable that drifts, as growth rates are.");
        }
        else if (failing.Count > 0)
        {
            yield return new(
                failing[0] == 2 ? "not-ergodic" : "moments-may-not-exist",
                $"Far from its mean, {subject} is not pulled back in the sense of order {failing[0]}. So the paper's condition for "
                + $"{(failing[0] == 2 ? "geometric ergodicity" : "the moments to have a variance")} fails, and rare paths may dominate. Try other seeds.");
        }

        if (model.SimulatedTerms.Count > 0 && StabilityProbe.MomentPower(model) is var power && FewestDegrees <= power)
        {
            yield return new(
                "moments-may-not-exist",
                $"In {subject} a shock has {FewestDegrees:G3} degrees of freedom, but the moments need more than {power} to have a variance. " +
                "Estimates then move with the seed, and the errors and J do not hold. Use lower powers, or bounded moments.");
        }

        if (Exponent <= -1e-6 && Math.Ceiling(PortableMath.Log(0.001) / Exponent) is var advised && advised > burn)
            yield return new("short-burn", $"After a burn-in of {burn:N0} periods, {subject} keeps over 0.1% of its start. Set burn to {advised:F0} or more.");
    }

    private IEnumerable<(int Power, double Radius, double Growth)> Growths() =>
        StabilityProbe.Powers(model).SelectMany(_ => StabilityProbe.Radii, (power, radius) => (power, radius))
            .Zip(numbers.Skip(3), (one, growth) => (one.power, one.radius, growth));
}
