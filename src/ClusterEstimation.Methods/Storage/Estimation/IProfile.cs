namespace ClusterEstimation.Methods.Storage.Estimation;

/// <summary>The best threshold and intercept at one drift.</summary>
/// <param name="Value">The sum of squared residuals, less a constant of the sample.</param>
/// <param name="Ceiling">The reciprocal of the threshold on the first row, relative to the least-squares line.</param>
/// <param name="Gamma">γ, or what stands in its place.</param>
internal readonly record struct ProfilePoint(double Value, double Ceiling, double Gamma);

/// <summary>A criterion that can be minimised exactly over all but the trend.</summary>
internal interface IProfile
{
    /// <summary>The standard deviation of what is being explained.</summary>
    double Noise { get; }

    ProfilePoint At(double drift);

    /// <summary>The value at a drift. Where that is above <paramref name="cap"/>, the cap may stand for it, which can be quicker.</summary>
    double ValueAt(double drift, double cap) => At(drift).Value;
}
