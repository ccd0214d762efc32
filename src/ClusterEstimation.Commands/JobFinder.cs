using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Commands;

/// <summary>Finds the one job that a user means. It never guesses, since the command may cancel or delete it.</summary>
internal static class JobFinder
{
    private const int IdLength = 16;
    private const int MostListed = 5;

    /// <param name="cluster">Has the jobs.</param>
    /// <param name="text">An id, a name, a key, or the start of an id or of a name.</param>
    /// <param name="cancellation">Stops the search.</param>
    public static async Task<JobStatus> FindAsync(IJobService cluster, string text, CancellationToken cancellation)
    {
        try
        {
            // The list may be long, and a script gives the id.
            if (text.Length == IdLength && text.All(char.IsAsciiHexDigitLower))
                return await cluster.StatusAsync(text, TimeSpan.Zero, cancellation);
        }
        catch (ClusterException error) when (error.Problem == ClusterProblem.NotFound)
        {
            // A key may look like an id.
        }

        return Find(await cluster.JobsAsync(cancellation), text);
    }

    public static JobStatus Find(JobStatus[] jobs, string text)
    {
        bool Starts(string? whole) => text != "" && whole?.StartsWith(text, StringComparison.Ordinal) == true;
        Predicate<JobStatus>[] rules =
        [
            job => job.Id == text,
            job => job.Name == text || job.Key == text,
            job => Starts(job.Id) || Starts(job.Name),
        ];
        var matches = rules.Select(rule => Array.FindAll(jobs, rule)).FirstOrDefault(found => found.Length > 0);
        return Only(matches ?? [], Wording.Quote(text));
    }

    public static JobStatus WithKey(JobStatus[] jobs, string key) =>
        Only(Array.FindAll(jobs, job => job.Key == key), $"with the key {Wording.Quote(key)}");

    private static JobStatus Only(JobStatus[] found, string which)
    {
        if (found is [])
            throw new ClusterException(
                ClusterProblem.NotFound, $"There is no job {which}. 'clest jobs' lists their ids and names.");
        var latest = found.OrderByDescending(job => job.SubmittedAt).Take(MostListed)
            .Select(job => $"{job.Id} ({job.StateName})");
        return found is [var only]
            ? only
            : throw new InputException(
            $"There are {found.Length:N0} jobs {which}. " +
            $"Give the id of one; the latest are {string.Join(", ", latest)}.");
    }
}
