using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>Parts of a result that a stage makes whole.</summary>
internal static class Remarks
{
    /// <summary>An empty result where they are not wanted.</summary>
    public static Plan<Result> When(bool areWanted, string stage, Func<CancellationToken, Result> make) =>
        areWanted ? Plan.Of(new ResultStage(stage, make), outcome => ResultCodec.Decode(outcome)) : Plan.Done(new Result());

    /// <summary>A result, followed by all that some others hold.</summary>
    public static Result With(this Result result, params Result[] others) => result with
    {
        Findings = [.. result.Findings, .. others.SelectMany(other => other.Findings)],
        Values = new OrderedDictionary<string, Datum>(result.Values.Concat(others.SelectMany(other => other.Values))),
        Tables = [.. result.Tables, .. others.SelectMany(other => other.Tables)],
        Figures = [.. result.Figures, .. others.SelectMany(other => other.Figures)],
        Warnings = [.. result.Warnings, .. others.SelectMany(other => other.Warnings)],
    };
}
