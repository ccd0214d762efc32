using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.SimulatedMoments.Diagnostics;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Numerics.Optimisers;

namespace ClusterEstimation.Methods.SimulatedMoments.Reporting;

/// <summary>All that one fit found. What was not asked for is null.</summary>
internal sealed record Fit(
    FitDesign Design, double[][] Columns, Search Search, Inference Inference, MomentChecks MomentChecks, ModelChecks Checks, Table? Profiles, Table? LeftOut,
    ParametricBootstrap? Bootstrap)
{
    /// <summary>The data's labels; empty if they have none.</summary>
    public required IReadOnlyList<string> Periods { get; init; }

    public Estimate Estimate => Search.Estimate;

    /// <summary>The ends of the searches, lowest first. Ends within half a standard error of each other in every parameter are one.</summary>
    public IReadOnlyList<(Minimum Minimum, int Starts)> DistinctMinima => field ??= Distinct();

    private List<(Minimum Minimum, int Starts)> Distinct()
    {
        var near = Design.Steps(Estimate.Point, 1e-2).Select((step, i) => double.IsFinite(Inference.Errors[i]) ? Inference.Errors[i] / 2 : step).ToArray();
        var found = new List<(Minimum Minimum, int Starts)>();
        foreach (var end in Search.Minima)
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
