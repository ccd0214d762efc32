using ClusterEstimation.Jobs;

namespace ClusterEstimation.Methods.Peso;

/// <summary>How the discounted probabilities of a shift are found.</summary>
public enum ShiftMethod
{
    /// <summary>By their integral equation, for one or two lags; or up to four with maximum likelihood.</summary>
    Integral,

    /// <summary>By simulated futures, as in the paper.</summary>
    Simulation,
}

internal static class ShiftMethods
{
    public const string Description =
        "How the discounted probabilities of a shift are found; " +
        "by default integral for one or two lags and for ml, and otherwise simulation.";
    public const string PathsDescription = "With 'shift: simulation', the futures from each period.";

    /// <exception cref="SettingException">There are too many lags for the method.</exception>
    public static void Validate(ShiftMethod? method, int lags, string prefix)
    {
        if (method == ShiftMethod.Integral && lags > 2)
            throw new SettingException($"{prefix}shift", "except in ml, the integral equation takes one or two lags.");
    }

    /// <exception cref="SettingException">There are too many lags for the method.</exception>
    public static bool IsSimulated(ShiftMethod? method, int lags, string prefix)
    {
        Validate(method, lags, prefix);
        return method == ShiftMethod.Simulation || lags > 2;
    }
}
