using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Laws;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>One row's log likelihood as a function of its index. No probability is found as 1 less another.</summary>
internal interface ILink<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>The first derivative, and minus the second.</summary>
    static abstract (TLane Slope, TLane Curvature) Derivatives(TLane index, TLane outcome);

    /// <summary>The expected curvature.</summary>
    static abstract TLane Information(TLane index);

    /// <summary>Without the part that the index has no say in.</summary>
    static abstract TLane LogLikelihood(TLane index, TLane outcome);
}

internal readonly struct LogitLink<TLane> : ILink<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (TLane Slope, TLane Curvature) Derivatives(TLane index, TLane outcome)
    {
        var sign = outcome + outcome - TLane.Of(1);
        var odds = LaneMath.Exp(TLane.Of(0) - TLane.Abs(index));
        var likelier = TLane.Of(1) / (TLane.Of(1) + odds);
        var ofOther = TLane.Select(TLane.Less(sign * index, TLane.Of(0)), likelier, odds * likelier);
        return (sign * ofOther, odds * likelier * likelier);
    }

    public static TLane Information(TLane index) => Derivatives(index, TLane.Of(1)).Curvature;

    public static TLane LogLikelihood(TLane index, TLane outcome)
    {
        var margin = (outcome + outcome - TLane.Of(1)) * index;
        var odds = LaneMath.Exp(TLane.Of(0) - TLane.Abs(index));
        return (TLane.Less(margin, TLane.Of(0)) & margin) - LaneFunctions.LogOfOnePlus(odds);
    }
}

internal readonly struct ProbitLink<TLane> : ILink<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (TLane Slope, TLane Curvature) Derivatives(TLane index, TLane outcome)
    {
        var sign = outcome + outcome - TLane.Of(1);
        var (rarer, likelier) = Hazards(index);
        var hazard = TLane.Select(TLane.Less(sign * index, TLane.Of(0)), rarer, likelier);
        return (sign * hazard, hazard * TLane.MultiplyAdd(sign, index, hazard));
    }

    public static TLane Information(TLane index) => Hazards(index) is var (rarer, likelier) ? rarer * likelier : default;

    public static TLane LogLikelihood(TLane index, TLane outcome)
    {
        var margin = (outcome + outcome - TLane.Of(1)) * index;
        var ratio = NormalLaw.MillsRatio(TLane.Abs(index));
        var ofRarer = LaneMath.Log(ratio) - (index * index * TLane.Of(0.5)) - TLane.Of(NormalLaw.LogRootOfTwoPi);
        var ofLikelier = LaneFunctions.LogOfOnePlus(TLane.Of(0) - (NormalLaw.Density(index) * ratio));
        return TLane.Select(TLane.Less(margin, TLane.Of(0)), ofRarer, ofLikelier);
    }

    /// <summary>The density over the probability of each outcome.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (TLane Rarer, TLane Likelier) Hazards(TLane index)
    {
        var (ratio, density) = (NormalLaw.MillsRatio(TLane.Abs(index)), NormalLaw.Density(index));
        return (TLane.Of(1) / ratio, density / (TLane.Of(1) - (density * ratio)));
    }
}

internal readonly struct PoissonLink<TLane> : ILink<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (TLane Slope, TLane Curvature) Derivatives(TLane index, TLane outcome)
    {
        var mean = LaneMath.Exp(index);
        return (outcome - mean, mean);
    }

    public static TLane Information(TLane index) => LaneMath.Exp(index);

    public static TLane LogLikelihood(TLane index, TLane outcome) => (outcome * index) - LaneMath.Exp(index);
}
