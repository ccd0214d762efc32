using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using ClusterEstimation.Cluster;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Commands.Output;

/// <summary>Jobs and nodes as the client commands print them.</summary>
internal static class StatusText
{
    public static string Json<T>(T value, JsonTypeInfo<T> type) => JsonSerializer.Serialize(value, type) + "\n";

    public static string Of(JobStatus job)
    {
        string?[] lines =
        [
            $"Job {job.Id} ({(job.Name is null ? "" : $"{job.Name}, ")}{job.Method}, priority {job.Priority}): " +
            $"{job.StateName}.",
            job.HasEnded
                ? (job.Designs > 1 ? $"{Designs(job)}." : null)
                : ProgressDisplay.Describe(job with { Note = null }) + $". Workers: {job.Workers}.",
            $"Submitted {Time(job.SubmittedAt)}{(job.EndedAt is { } end ? $", ended {Time(end)}" : "")}.",
            $"Units finished: {job.Units:N0}, in {job.ComputeSeconds:N1} s of computing. Run again: " +
            $"{job.Retries:N0}, which cost {job.LostSeconds:N1} s.",
            job.Reuse,
            job.Resumption,
            job.Damage,
            job.Note,
            job.Error,
        ];
        return string.Concat(lines.OfType<string>().Select(line => Display.Printable(line) + "\n"));
    }

    public static string Designs(JobStatus job) =>
        $"{job.DesignsDone:N0} of {job.Designs:N0} designs " +
        $"done{(job.DesignsFailed > 0 ? $", {job.DesignsFailed:N0} failed" : "")}";

    public static string Of(JobStatus[] jobs, DateTimeOffset now)
    {
        var table =
            new Table("jobs", "id", "method", "state", "progress", "priority", "designs", "compute", "age", "name");
        foreach (var job in jobs)
        {
            var designs = job.Designs == 0 ? "" : $"{job.DesignsDone}/{job.Designs}";
            var age = ProgressDisplay.Duration(Math.Max(0, (now - job.SubmittedAt).TotalSeconds));
            table.Add(
                job.Id, job.Method, job.StateName, $"{Math.Floor(100 * job.Progress)}%", job.Priority, designs,
                ProgressDisplay.Duration(job.ComputeSeconds), age, job.Name ?? "");
        }

        return TerminalSummary.Columns(table);
    }

    public static string Of(NodeStatus[] nodes)
    {
        var table = new Table("nodes", "name", "role", "state", "threads", "units");
        foreach (var node in nodes)
            table.Add(node.Name, node.Role, node.State, node.Threads, node.Units);
        return TerminalSummary.Columns(table);
    }

    private static string Time(DateTimeOffset time) => $"{time.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC";
}
