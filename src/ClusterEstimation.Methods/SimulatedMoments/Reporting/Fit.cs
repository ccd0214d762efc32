using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Diagnostics;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Numerics.Optimisers;

namespace ClusterEstimation.Methods.SimulatedMoments.Reporting;

/// <summary>All that one fit found. What was not asked for is null.</summary>
internal sealed record Fit(
    FitDesign Design, Search Search, Inference Inference, MomentChecks MomentChecks, ModelChecks Checks)
{
    /// <summary>The data's labels; empty if they have none.</summary>
    public required IReadOnlyList<string> Periods { get; init; }

    /// <summary>The estimate, and then the ends of the other searches on the same criterion.</summary>
    public required IReadOnlyList<Minimum> Minima { get; init; }

    public required Table? Profiles { get; init; }

    public required Table? LeftOut { get; init; }

    public required Table? Trends { get; init; }

    public required SmeBootstrap? Bootstrap { get; init; }

    public required IReadOnlyList<FarFit> FarFits { get; init; }

    /// <summary>About the means and the trend that the moments take from the data.</summary>
    public required IReadOnlyList<ResultWarning> DataWarnings { get; init; }

    public Estimate Estimate => Search.Estimate;

    /// <summary>Ends within half a standard error of each other in every parameter are one.</summary>
    public IReadOnlyList<(Minimum Minimum, int Starts)> DistinctMinima => field ??= Distinct();

    /// <summary>The bootstrap that decides J. One with too few draws ever to reject must not overrule χ².</summary>
    public SmeBootstrap? BootstrapOfJ => Bootstrap is { PValue: >= 0 } bootstrap
        && TailCounts.RejectionRank(bootstrap.Draws.Succeeded, Design.Options.Level, Tail.Upper) >= 1 ? bootstrap : null;

    public bool IsRejected => Significance.Rejects(BootstrapOfJ?.PValue ?? Inference.PValue, Design.Options.Level);

    /// <summary>The bootstrap's if there is one, and otherwise Wald's; within the parameter's bounds.</summary>
    public PercentileT IntervalOf(int i)
    {
        var (value, reach) = (Estimate.Point[i], Significance.CriticalValue(Design.Options.Level) * Inference.Errors[i]);
        return Bootstrap?.Interval(i)
            ?? new PercentileT(value - reach, value + reach, 0, 0).Within(Design.Lower[i], Design.Upper[i]);
    }

    private List<(Minimum Minimum, int Starts)> Distinct()
    {
        double[] near =
        [
            .. Design.StepFloors.Select((floor, i) => double.IsFinite(Inference.Errors[i])
                ? Inference.Errors[i] / 2
                : StepSizes.Wide * Math.Max(Math.Abs(Estimate.Point[i]), floor)),
        ];
        var found = new List<(Minimum Minimum, int Starts)>();
        foreach (var end in Minima)
        {
            var same = found.FindIndex(one => one.Minimum.Point.Select((value, i) => Math.Abs(value - end.Point[i]) <= near[i]).All(close => close));
            if (same < 0)
                found.Add((end, 1));
            else
                found[same] = (found[same].Minimum, found[same].Starts + 1);
        }

        return found;
    }
}
