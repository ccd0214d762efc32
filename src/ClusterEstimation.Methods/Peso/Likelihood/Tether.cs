namespace ClusterEstimation.Methods.Peso.Likelihood;

/// <summary>A parameter's best value at one point of the search, and its variance if that point were known.</summary>
/// <remarks>Only ν, β and m have such a variance, since they come from the regression of y on S.</remarks>
internal readonly record struct Reading(double Value, double Variance = 0)
{
    /// <summary>α, δ and c are read as their coordinates, along which the likelihood is nearer to a quadratic.</summary>
    public static Reading Of(int parameter, PesoLikelihood likelihood, PriceFit fit)
    {
        var noise = fit.Noise * fit.Noise;
        var ofM = noise * ((1.0 / likelihood.Rows) + (fit.OfS.Mean * fit.OfS.Mean / fit.OfS.Squares));
        var patience = 1 - likelihood.Parameter(PesoLikelihood.Alpha, fit.Point[PesoLikelihood.Alpha]);
        return parameter switch
        {
            MlEstimate.Nu => new(patience * fit.M, patience * patience * ofM),
            MlEstimate.Beta => new(fit.Beta, noise / fit.OfS.Squares),
            MlEstimate.M => new(fit.M, ofM),
            MlEstimate.Mu => new(likelihood.ProcessAt(fit.Point).Mu),
            MlEstimate.SigmaEta => new(likelihood.ProcessAt(fit.Point).Sigma),
            _ => new(fit.Point[Array.IndexOf(MlEstimate.OfCoordinate, parameter)]),
        };
    }
}

/// <summary>A made-up observation of one parameter, which pulls the maximum of the likelihood toward it.</summary>
/// <remarks>
/// Wherever the maximum comes to rest, no point with the same value of the parameter is more likely, so it is on
/// that parameter's profile. To hold ν or m exactly would make the ridge too narrow for a search to follow.
/// </remarks>
/// <param name="Parameter">Its place in <see cref="MlEstimate.Names"/>.</param>
/// <param name="Target">The observation.</param>
/// <param name="Variance">That of its error.</param>
internal sealed record Tether(int Parameter, double Target, double Variance)
{
    /// <summary>The fit with this observation as one more residual.</summary>
    public PriceFit AddTo(PriceFit fit, PesoLikelihood likelihood)
    {
        var reading = Reading.Of(Parameter, likelihood, fit);
        var miss = (reading.Value - Target) / Math.Sqrt(Variance + reading.Variance);
        return fit with { LogLikelihood = fit.LogLikelihood - (miss * miss / 2), Residuals = [.. fit.Residuals, miss] };
    }

    /// <summary>The parameter's value once the regression too has given way to the pull.</summary>
    public double Resting(Reading reading) =>
        reading.Value + ((Target - reading.Value) * reading.Variance / (Variance + reading.Variance));
}
