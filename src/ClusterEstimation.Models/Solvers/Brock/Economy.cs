namespace ClusterEstimation.Models.Solvers.Brock;

/// <summary>The law of a logarithm, x′ = ρ x + σ ε.</summary>
internal sealed record Autoregression(double Rho, double Sigma)
{
    public double StationarySd => Math.Max(Math.Abs(Sigma) / Math.Sqrt(1 - (Rho * Rho)), 1e-4);

    public double Next(double now, double shock) => (Rho * now) + (Sigma * shock);
}

/// <summary>The inputs of <see cref="ProjectionSolver"/>.</summary>
/// <param name="Phi">Capital's share of output.</param>
/// <param name="Delta">The discount factor.</param>
/// <param name="Alpha">Risk aversion.</param>
/// <param name="Mu">The share of capital that survives a period.</param>
/// <param name="Shocks">The law of ln z, and then that of ln u if there is a taste shock.</param>
internal sealed record Economy(double Phi, double Delta, double Alpha, double Mu, Autoregression[] Shocks)
{
    public bool CanBeSolved =>
        this is { Phi: > 0 and < 1, Delta: > 0 and < 1, Alpha: > 0, Mu: >= 0 and <= 1 }
        && Shocks.All(law => Math.Abs(law.Rho) < 1);

    public static Economy Of(double[] inputs)
    {
        var shocks = inputs[4..].Chunk(2).Select(law => new Autoregression(law[0], law[1]));
        return new(inputs[0], inputs[1], inputs[2], inputs[3], [.. shocks]);
    }
}
