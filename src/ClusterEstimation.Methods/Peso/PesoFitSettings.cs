using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.Peso;

/// <summary>A price and its fundamental, from a period without a shift.</summary>
public sealed record PesoData : DataColumns
{
    /// <summary>y_t.</summary>
    [Setting("The column of the forward-looking price, such as a long interest rate.")]
    public required Series Y { get; init; }

    /// <summary>x_t.</summary>
    [Setting("The column of its fundamental, such as the short rate.")]
    public required Series X { get; init; }
}

/// <summary>The settings of <see cref="PesoFit"/>.</summary>
public sealed record PesoFitSettings : PesoOptions
{
    /// <summary>Unlike a study, a fit profiles every parameter by default.</summary>
    public PesoFitSettings() => Profile = [.. Enum.GetValues<ProfiledParameter>()];

    /// <summary>The sample.</summary>
    [Setting("A price and its fundamental, from a period without a shift.")]
    public required PesoData Data { get; init; }

    /// <summary>The estimator.</summary>
    [Setting("A set of instruments, or ml for maximum likelihood. optimal is for studies only.")]
    public PesoEstimator Estimator { get; init; }

    /// <summary>Whether the feared shift is a fall.</summary>
    [Setting("Whether the feared shift is a fall. Both series are then negated, and c and every result are those of the negated series.")]
    public bool Fall { get; init; }

    /// <summary>Null for no likelihood-ratio tests.</summary>
    [Added]
    [Setting("With ml, values to test by the likelihood ratio, each on its own.")]
    public PesoHypotheses? Test { get; init; }
}
