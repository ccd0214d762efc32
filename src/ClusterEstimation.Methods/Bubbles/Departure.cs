using ClusterEstimation.Jobs;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>How a simulation departs from the paper's theory, which has y_0 = 0 and independent u_t.</summary>
/// <param name="InitialValue">y_0.</param>
/// <param name="Persistence">θ in u_t = θ u_{t−1} + √(1 − θ²) ε_t. Each u_t stays standard normal.</param>
internal readonly record struct Departure(double InitialValue, double Persistence)
{
    /// <summary>Beyond this many σ, a start would leave none of a shock's digits.</summary>
    private const double FurthestStart = 1e12;

    /// <summary>√(1 − θ²).</summary>
    public double FreshWeight => Math.Sqrt(1 - (Persistence * Persistence));

    /// <summary>The variance of a long sum of u_t, over its length: (1 + θ)/(1 − θ).</summary>
    public double LongRunVariance => (1 + Persistence) / (1 - Persistence);

    /// <summary>Turns the ε_t into the u_t.</summary>
    public void MakePersistent(Span<double> shocks)
    {
        if (Persistence == 0)
            return;
        var fresh = FreshWeight;
        for (var t = 1; t < shocks.Length; t++)
            shocks[t] = (Persistence * shocks[t - 1]) + (fresh * shocks[t]);
    }

    /// <summary>For a study's truth, whose paths <see cref="PathStatistics"/> must be able to follow.</summary>
    public void RefuseBeyondRange(RootLaw root, double sigma, int steps)
    {
        if (Math.Abs(InitialValue) > FurthestStart * sigma)
            throw new SettingException("truth.initial_value", "may be at most 1e12 times sigma in size.");

        // A sum of n shocks has a variance of at most n², however persistent they are.
        var volatility = root.Volatility * Math.Sqrt(Math.Min(LongRunVariance, steps));
        PathStatistics.RefuseBeyondRange(
            root with { Volatility = volatility }, steps, "truth.phi", "truth.persistence");
    }

    public IEnumerable<string> Findings()
    {
        if (InitialValue != 0)
            yield return $"The series starts from y_0 = {InitialValue}.";
        if (Persistence != 0)
            yield return $"The shocks to the log root have an autocorrelation of {Persistence}.";
    }
}
