using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Decides whether a coordinator takes a job on.</summary>
internal static class Admission
{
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
}
