using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Methods.SimulatedMoments.Statistics;
using ClusterEstimation.Models.Diagnostics;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>What a process's stability means for some moments of it: Duffie and Singleton (1990), section 4.</summary>
/// <param name="Conditions">The moments.</param>
/// <param name="Measured">The process's stability.</param>
/// <param name="FewestDegrees">Among its Student-t shocks; infinite if it has none.</param>
internal sealed record StabilityReport(MomentConditions Conditions, Stability Measured, double FewestDegrees)
{
    /// <summary>
    /// The orders of growth that matter: 2 for ergodicity, and any higher one that the moments' variance needs.
    /// </summary>
    public static int[] Powers(MomentConditions conditions) =>
        MomentPower(conditions) is > 2 and var high ? [2, high] : [2];

    public static StabilityReport Unpack(ref NumberReader reader, MomentConditions conditions)
    {
        var fewestDegrees = reader.Number();
        var growths = new List<FarGrowth>();
        var measured = new Stability
        {
            Exponent = reader.Number(),
            UnitCircle = reader.Number(),
            MeanSquareSlope = reader.Number(),
            Growths = growths,
        };
        foreach (var power in reader.IsAtEnd ? [] : Powers(conditions))
        {
            foreach (var radius in StabilityProbe.Radii)
                growths.Add(new FarGrowth(power, radius, reader.Number()));
        }

        return new StabilityReport(conditions, measured, fewestDegrees);
    }

    public double[] Pack() =>
    [
        FewestDegrees, Measured.Exponent, Measured.UnitCircle, Measured.MeanSquareSlope,
        .. Measured.Growths.Select(growth => growth.Factor),
    ];

    public Table Describe()
    {
        var table = new Table("stability", "check", "value", "holds");
        void Add(string check, double value, double below)
        {
            if (!double.IsNaN(value))
                table.Add(check, Math.Min(value, double.MaxValue), value < below);
        }

        foreach (var (power, radius, factor) in Measured.Growths)
            Add($"growth of order {power} at {radius:G4} sd", factor, 1);
        Add("contraction exponent", Measured.Exponent, 0);
        Add("L2 unit circle", Measured.UnitCircle, 1);
        Add("largest mean square slope", Measured.MeanSquareSlope, 1);
        return table;
    }

    public IEnumerable<ResultWarning> Warnings(int burn, string subject)
    {
        var exponent = Measured.Exponent;
        if (exponent > -1e-6)
        {
            yield return new(
                "not-contracting",
                $"In {subject}, two paths with the same shocks do not come together (exponent {exponent:G3}), "
                + "so a simulation never forgets its start. "
                + "The estimator holds only if the moments are free of the variable that drifts, as growth rates are.");
        }
        else if (Measured.Growths.FirstOrDefault(growth => growth is { Radius: >= 1000, Factor: >= 1 }) is { } failing)
        {
            var (code, property) = failing.Power == 2
                ? ("not-ergodic", "geometric ergodicity")
                : ("moments-may-not-exist", "the moments to have a variance");
            yield return new(
                code,
                $"Rare paths may dominate the estimates and standard errors, because {subject} may have an infinite "
                + $"moment of order {failing.Power}. Far from its mean it does not revert, so Duffie and Singleton's "
                + $"condition for {property} fails. Try other seeds.");
        }

        var power = MomentPower(Conditions);
        if (Conditions.SimulatedTerms.Count > 0 && FewestDegrees <= power)
        {
            yield return new(
                "moments-may-not-exist",
                $"The standard errors and J test do not hold: in {subject} a shock has {FewestDegrees:G3} degrees of "
                + $"freedom, but the moments need more than {power} to have a variance. Estimates then move with the "
                + "seed. Use lower powers, or bounded moments.");
        }

        var advised = Math.Ceiling(PortableMath.Log(0.001) / exponent);
        if (exponent <= -1e-6 && advised > burn)
        {
            yield return new(
                "short-burn",
                $"The burn-in of {burn:N0} periods is too short: over 0.1% of the starting value's effect remains in "
                + $"{subject}. Set burn to {advised:F0} or more.");
        }
    }

    /// <summary>Twice the moments' degree in the variables: the order of moment that their variance needs.</summary>
    private static int MomentPower(MomentConditions conditions)
    {
        var graph = conditions.Process.Graph;
        var degrees = new Dictionary<int, double>();
        foreach (var id in graph.Reach(conditions.Expanded(conditions.SimulatedTerms)))
        {
            var term = graph[id];
            double[] parts = [.. term.Operands.Select(operand => degrees[operand]), 0];
            degrees[id] = term.Op switch
            {
                Op.Variable => 1,
                Op.Multiply => parts[0] + parts[1],
                Op.Sqrt => parts[0] / 2,
                Op.Power => parts[0] * (graph.NumberAt(term.B) ?? 1),
                Op.Log or Op.Tanh or Op.NormalCdf or Op.Less or Op.LessOrEqual or Op.Equal => 0,
                _ => parts.Max(),
            };
        }

        var ofStatistics =
            from leaf in graph.Leaves(Op.Statistic, conditions.SimulatedTerms)
            let own = conditions.Definitions.Statistics[leaf.A]
            select own.Series.Max(id => degrees[id]) * own.Kind switch { StatisticKind.Quantile => 0, StatisticKind.Covariance => 2, _ => 1 };
        var highest = conditions.SimulatedTerms.Select(id => degrees[id]).Concat(ofStatistics).DefaultIfEmpty().Max();
        return (int)Math.Clamp(Math.Ceiling(2 * highest), 2, 16);
    }
}
