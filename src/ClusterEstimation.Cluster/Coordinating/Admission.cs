using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs.Scripts;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Decides whether a coordinator takes a job on.</summary>
internal static class Admission
{
    public const int MostCharactersOfNeeds = 15_000;

    /// <param name="request">The job.</param>
    /// <param name="unfinished">The bytes of each package that the coordinator holds already, or is fetching.</param>
    /// <param name="storeOutage">Why the store does not answer; null if it does.</param>
    /// <param name="limits">How much it takes on.</param>
    /// <returns>Null to take it.</returns>
    public static Refusal? WhyNot(
        SubmitJob request, IReadOnlyCollection<long> unfinished, string? storeOutage, JobLimits limits)
    {
        if (request.Priority is < -JobLimits.MaxPriority or > JobLimits.MaxPriority)
            return new(
                ClusterProblem.Invalid, $"A priority runs from -{JobLimits.MaxPriority} to {JobLimits.MaxPriority}.");
        if (request.Package.Length is <= 0 or > JobLimits.MaxPackageBytes)
            return new(
                ClusterProblem.Invalid,
                $"A job with its data must be between 1 byte and {JobLimits.MaxPackageBytes >> 20} MiB.");
        if (storeOutage is not null)
            return Replies.StoreDown(ClusterProblem.NotAccepting, storeOutage);

        var bytes = unfinished.Sum() + request.Package.Length;
        if (unfinished.Count < limits.MaxUnfinishedJobs && bytes <= limits.MaxUnfinishedBytes)
            return null;
        return new(
            ClusterProblem.NotAccepting,
            $"The queue is full: it holds at most {limits.MaxUnfinishedJobs:N0} unfinished jobs, " +
                $"with {limits.MaxUnfinishedBytes >> 20} MiB of data between them.");
    }

    /// <summary>Null if the job may have a script. That is code from whoever submits it, so all must be as it should.</summary>
    public static string? WhyNoScripts(SubmitJob request, NodeContext leader, ScriptRoster workers)
    {
        if (leader.Folder is not null)
            return null;
        var open = !request.CameWithToken ? "the one that this job came through"
            : leader.HasToken == false ? $"that of {leader.Name}"
            : workers.WithOpenDoor is { } worker ? $"that of the worker {worker}"
            : null;
        if (open is not null)
            return $"This cluster runs no scripts until every front door has a token, and {open} has none. Start its nodes with --token-file.";
        return leader.ExpectsScripts || workers.HasWillingWorker
            ? null
            : "This cluster runs no scripts: none of its workers was started with --allow-scripts.";
    }

    /// <summary>Each worker is sent these in one message.</summary>
    public static string? WhyNot(ScriptNeeds[] needs) => needs.Length > 100 || needs.Sum(one => one.ToString().Length) > MostCharactersOfNeeds
        ? "The job's scripts name too many packages and versions. Split it into several jobs."
        : null;
}
