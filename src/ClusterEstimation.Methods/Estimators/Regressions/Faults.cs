using System.Diagnostics;
using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>Why a sample gives no estimates, or no errors for them.</summary>
internal enum FaultKind
{
    NotFinite,
    TooFewRows,
    Collinear,
    EffectsUnsolved,
    NotIdentified,
    BadOutcome,
    Separation,
    NoConvergence,
    ExactFit,
    OneCluster,
    FullLeverage,
    SingularDeletion,
    FewerClustersThanInstruments,
    SingularWeights,
    ZeroError,
    FewerClustersThanRestrictions,
    SingularTest,
}

/// <param name="Kind">What went wrong.</param>
/// <param name="Where">The column or row that is to blame, for the kinds that have one.</param>
internal readonly record struct Fault(FaultKind Kind, int Where)
{
    /// <summary>What a study counts it under.</summary>
    public string Cause => Kind switch
    {
        FaultKind.NotFinite => "a variable is not finite",
        FaultKind.TooFewRows => "no more rows than coefficients",
        FaultKind.Collinear => "collinearity",
        FaultKind.EffectsUnsolved => "the effects did not converge",
        FaultKind.NotIdentified => "the instruments do not identify the coefficients",
        FaultKind.BadOutcome => "the outcome is out of range",
        FaultKind.Separation => "separation",
        FaultKind.NoConvergence => "no convergence",
        FaultKind.ExactFit => "the fit is exact",
        FaultKind.OneCluster => "one cluster",
        FaultKind.FullLeverage => "a row has leverage 1",
        FaultKind.SingularDeletion => "collinearity without one cluster",
        FaultKind.FewerClustersThanInstruments => "fewer clusters than instruments",
        FaultKind.SingularWeights => "the GMM weights are singular",
        FaultKind.ZeroError => "a standard error is zero",
        FaultKind.FewerClustersThanRestrictions => "no more clusters than restrictions",
        FaultKind.SingularTest => "a test's covariance is singular",
        _ => throw new UnreachableException($"Unhandled fault {Kind}."),
    };
}

/// <summary>The first fault in each lane. The default has none.</summary>
internal readonly struct Faults
{
    private readonly Entry? _latest;

    private Faults(Entry latest) => _latest = latest;

    /// <summary>A bit for each lane that has one.</summary>
    public uint Lanes => _latest?.Lanes ?? 0;

    public Fault? this[int lane]
    {
        get
        {
            Fault? first = null;
            for (var entry = _latest; entry is not null && ((entry.Lanes >> lane) & 1) == 1; entry = entry.Earlier)
                first = entry.Fault;
            return first;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Faults With<TLane>(TLane mask, FaultKind kind, int where = 0)
        where TLane : unmanaged, ILane<TLane> => With(TLane.TrueLanes(mask), new Fault(kind, where));

    /// <summary>For a fault of the design, which every lane has or lacks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Faults WithAllIf(bool holds, FaultKind kind) => With(holds ? uint.MaxValue : 0, new Fault(kind, 0));

    /// <summary>These, and then the others in the lanes that have none of these.</summary>
    public Faults With(Faults others) => others._latest is { } latest
        ? (latest.Earlier is { } earlier ? With(new Faults(earlier)) : this).With(latest.Lanes, latest.Fault)
        : this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Faults With(uint lanes, Fault fault) =>
        (lanes & ~Lanes) == 0 ? this : new Faults(new Entry(lanes | Lanes, fault, _latest));

    private sealed record Entry(uint Lanes, Fault Fault, Entry? Earlier);
}
