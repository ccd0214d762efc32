namespace ClusterEstimation.Methods.Learning.Estimation;

/// <summary>A symmetric matrix over (β, γ).</summary>
internal readonly record struct Pair(double Beta, double Cross, double Gamma)
{
    public double Determinant => (Beta * Gamma) - (Cross * Cross);

    public Pair Inverse => (1 / Determinant) * new Pair(Gamma, -Cross, Beta);

    public static Pair operator +(Pair a, Pair b) => new(a.Beta + b.Beta, a.Cross + b.Cross, a.Gamma + b.Gamma);

    public static Pair operator *(double factor, Pair a) => new(factor * a.Beta, factor * a.Cross, factor * a.Gamma);

    public static Pair Outer(double beta, double gamma) => new(beta * beta, beta * gamma, gamma * gamma);

    /// <summary>u′ M v.</summary>
    public double Between((double Beta, double Gamma) u, (double Beta, double Gamma) v) =>
        (u.Beta * ((Beta * v.Beta) + (Cross * v.Gamma))) + (u.Gamma * ((Cross * v.Beta) + (Gamma * v.Gamma)));

    /// <summary>This on both sides of another.</summary>
    public Pair Around(Pair meat) =>
        new(meat.Between((Beta, Cross), (Beta, Cross)), meat.Between((Beta, Cross), (Cross, Gamma)), meat.Between((Cross, Gamma), (Cross, Gamma)));

    /// <summary>With any negative eigenvalue set to zero.</summary>
    public Pair WithoutNegativePart()
    {
        if (!(Determinant < 0))
            return Beta < 0 || Gamma < 0 ? default : this;
        var (middle, reach) = ((Beta + Gamma) / 2, double.Hypot((Beta - Gamma) / 2, Cross));
        return ((middle + reach) / (2 * reach)) * new Pair(Beta - middle + reach, Cross, Gamma - middle + reach);
    }
}

/// <summary>A fit by profiled least squares.</summary>
/// <param name="Beta">β.</param>
/// <param name="Gamma">γ.</param>
/// <param name="Total">z′z, with the effects removed.</param>
/// <param name="Residual">The sum of squared residuals.</param>
/// <param name="Step">h, the step of the numerical derivatives.</param>
/// <param name="Hessian">The covariance from the numerical Hessian, or from D′D where that is not positive definite.</param>
/// <param name="IsDefinite">Whether it is.</param>
/// <param name="Clustered">The two-way clustered covariance.</param>
/// <param name="WasIndefinite">Whether that had a negative eigenvalue.</param>
/// <param name="Lower">The profile interval for γ; NaN if none was asked for.</param>
/// <param name="Upper">Its other end.</param>
internal sealed record LearningEstimate(
    double Beta, double Gamma, double Total, double Residual, double Step, Pair Hessian, bool IsDefinite, Pair Clustered, bool WasIndefinite, double Lower,
        double Upper)
{
    /// <summary>The covariance from D′D: Mayer and Massmann (2023), Remark 4.</summary>
    public required Pair OuterProduct { get; init; }

    /// <summary>The profile interval for β; NaN if none was asked for.</summary>
    public required (double Lower, double Upper) OfBeta { get; init; }

    public static LearningEstimate Unpack(ReadOnlySpan<double> x) =>
        new(x[0], x[1], x[2], x[3], x[4], new(x[5], x[6], x[7]), x[8] != 0,
            new(x[9], x[10], x[11]), x[12] != 0, x[13], x[14])
        {
            OuterProduct = new(x[15], x[16], x[17]),
            OfBeta = (x[18], x[19]),
        };

    public double[] Pack() =>
    [
        Beta, Gamma, Total, Residual, Step, Hessian.Beta, Hessian.Cross, Hessian.Gamma, IsDefinite ? 1 : 0, Clustered.Beta, Clustered.Cross, Clustered.Gamma,
        WasIndefinite ? 1 : 0, Lower, Upper,
        OuterProduct.Beta, OuterProduct.Cross, OuterProduct.Gamma, OfBeta.Lower, OfBeta.Upper,
    ];

    public bool IsOnBound(GammaRange range) => Gamma == range.From || Gamma == range.To;
}
