using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Equilibria;

/// <summary>One end of a bootstrap interval.</summary>
/// <param name="Value">Infinite where the interval has no such end.</param>
/// <param name="Error">Its standard deviation over seeds; not finite where the draws cannot tell.</param>
internal readonly record struct BootstrapBound(double Value, double Error)
{
    /// <summary>From logarithms to levels; the error by the delta method.</summary>
    public BootstrapBound Exp() => new(PortableMath.Exp(Value), PortableMath.Exp(Value) * Error);
}

/// <summary>An interval, with the simulation errors of its ends.</summary>
internal readonly record struct BootstrapInterval(BootstrapBound Lower, BootstrapBound Upper)
{
    /// <summary>The names of <see cref="Cells"/>.</summary>
    public static readonly string[] Columns = ["lower", "upper", "lower_mc_se", "upper_mc_se"];

    public static readonly BootstrapInterval None = new(new(double.NaN, double.NaN), new(double.NaN, double.NaN));

    // With 999 draws of a normal estimate, the error of an end is 2% of the width.
    private const double FragileShare = 0.05;

    public double[] Cells => [Lower.Value, Upper.Value, Lower.Error, Upper.Error];

    public double Width => Upper.Value - Lower.Value;

    public bool IsUnbounded => double.IsInfinity(Lower.Value) || double.IsInfinity(Upper.Value);

    /// <summary>Whether another seed could well give a visibly different interval.</summary>
    public bool IsFragile => double.IsFinite(Width) && !(Math.Max(Lower.Error, Upper.Error) <= FragileShare * Width);

    public BootstrapInterval Exp() => new(Lower.Exp(), Upper.Exp());

    /// <summary>The shortest interval that holds both.</summary>
    public BootstrapInterval Join(BootstrapInterval other) => new(
        Lower.Value <= other.Lower.Value ? Lower : other.Lower,
        Upper.Value >= other.Upper.Value ? Upper : other.Upper);

    /// <summary>The warning that names the parameters with a fragile end, if there are any.</summary>
    public static IEnumerable<ResultWarning> FragileWarning(string[] parameters, BootstrapInterval[] intervals)
    {
        string[] names = [.. parameters.Where((_, i) => intervals[i].IsFragile)];
        if (names.Length == 0)
            yield break;
        yield return new(
            "fragile-bounds",
            $"Another seed could give a visibly different interval for {Words.And(names)}: the Monte Carlo standard " +
            $"error of an end is over {Words.Percent(FragileShare)} of the width, or cannot be measured. Raise draws " +
            "before you report it. The result files have lower_mc_se and upper_mc_se.");
    }
}
