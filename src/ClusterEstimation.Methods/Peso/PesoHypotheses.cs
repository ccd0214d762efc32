using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Peso.Likelihood;

namespace ClusterEstimation.Methods.Peso;

/// <summary>Values to test by the likelihood ratio, each on its own. Null where there is no test.</summary>
public sealed record PesoHypotheses
{
    /// <summary>ν.</summary>
    [Setting("A value of the intercept.", Example = "0")]
    public double? Nu { get; init; }

    /// <summary>α.</summary>
    [Setting(
        "A value of the discount factor.",
        AtLeast = PesoLikelihood.LeastAlpha, AtMost = PesoLikelihood.MostAlpha, Example = "0.95")]
    public double? Alpha { get; init; }

    /// <summary>β.</summary>
    [Setting("A value of the effect of the fundamental.", Example = "1")]
    public double? Beta { get; init; }

    /// <summary>δ.</summary>
    [Setting("A value of the shift. 0 tests for no peso problem, by simulation.", AtLeast = 0, Example = "0")]
    public double? Delta { get; init; }

    /// <summary>c.</summary>
    [Setting("A value of the threshold.", Example = "0.2")]
    public double? C { get; init; }

    /// <summary>The samples behind the p-value of δ = 0.</summary>
    [Setting("With 'delta: 0', the simulated samples. Each is fitted in full.", AtLeast = 1, AtMost = 100_000)]
    public int Draws { get; init; } = 99;

    /// <summary>Those that are given, by their place in <see cref="MlEstimate.Names"/>.</summary>
    internal IEnumerable<(int Parameter, double Value)> Values =>
        from one in new[] { Nu, Alpha, Beta, Delta, C }.Index()
        where one.Item is not null
        select (one.Index, one.Item!.Value);
}
