using System.CommandLine;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Commands.Options;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using static ClusterEstimation.Commands.Options.SharedOptions;

namespace ClusterEstimation.Commands;

/// <summary>The commands that ask a cluster about its jobs and nodes.</summary>
internal static class ClientCommands
{
    private static readonly Argument<string> Id = new("ID")
    {
        Description = "A job's id, name or key, or the start of its id or name.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<string> Key =
        new("--key") { Description = "The key that the job was submitted with, in place of ID.", HelpName = "TEXT" };

    private static readonly Option<bool> Partial = new("--partial")
    {
        Description =
            "Write the designs that have finished so far, of a job that is running, has failed or was cancelled.",
    };

    private static readonly Option<string> Name =
        new("--name") { Description = "Only jobs whose name contains this.", HelpName = "TEXT" };

    private static readonly string[] States = [.. Enum.GetValues<JobState>().Select(state => ChoiceType.Word(state))];

    private static readonly Option<string[]> State = new("--state")
    {
        Description = $"Only jobs in this state: {string.Join(", ", States)}. May be repeated.",
        HelpName = "STATE",
    };

    private delegate Task JobAction(
        ParseResult parsed, IJobService cluster, JobStatus job, CancellationToken cancellation);

    public static IEnumerable<Command> All() =>
    [
        new Command("jobs", "List a cluster's jobs.") { Name, State }.Connected(ListAsync),
        new Command("nodes", "List a cluster's nodes.").Connected(async (parsed, cluster, cancellation) =>
        {
            var nodes = await cluster.NodesAsync(cancellation);
            Terminal.Print(parsed.GetValue(Json) ? StatusText.Json(nodes, ClusterJson.Default.NodeStatusArray) : StatusText.Of(nodes));
        }),
        AboutJob(new Command("status", "Show how a job is getting on."), (parsed, _, job, _) =>
        {
            Show(parsed, job);
            return Task.CompletedTask;
        }),
        AboutJob(new Command("watch", "Follow a job until it ends."), WatchAsync, waits: true),
        AboutJob(new Command("result", "Fetch a job's result, and write it as 'run' does.") { Partial, Out, NoReport },
            FetchAsync),
        AboutJob(new Command("cancel", "Stop a job. The designs that it has finished are kept."),
            async (parsed, cluster, job, cancellation) =>
        {
            var status = await cluster.CancelAsync(job.Id, cancellation);
            if (status.State is JobState.Succeeded or JobState.Failed)
                Terminal.Note("The job had already ended.");
            Show(parsed, status);
        }),
        AboutJob(new Command("delete", "Forget a job that has ended, with its result."),
            async (parsed, cluster, job, cancellation) =>
        {
            await cluster.DeleteAsync(job.Id, cancellation);
            Terminal.PrintLine(parsed.GetValue(Json)
                ? $"{{\"id\": \"{job.Id}\", \"deleted\": true}}"
                : $"Deleted job {job.Id}.");
        }),
    ];

    private static Command AboutJob(Command command, JobAction act, bool waits = false)
    {
        command.Add(Id);
        command.Add(Key);
        command.Validators.Add(result =>
        {
            if ((result.GetValue(Id) is null) == (result.GetValue(Key) is null))
                result.AddError("Name one job: by its ID, or with --key.");
        });
        return command.Connected(
            async (parsed, cluster, cancellation) =>
            {
                var job = parsed.GetValue(Key) is { } key
                    ? JobFinder.WithKey(await cluster.JobsAsync(cancellation), key)
                    : await JobFinder.FindAsync(cluster, parsed.GetRequiredValue(Id), cancellation);
                await act(parsed, cluster, job, cancellation);
            },
            _ => waits);
    }

    private static async Task ListAsync(ParseResult parsed, IJobService cluster, CancellationToken cancellation)
    {
        var (name, states) =
            (parsed.GetValue(Name), (parsed.GetValue(State) ?? []).SelectMany(list => list.Split(',')).ToList());
        if (states.Except(States).FirstOrDefault() is { } unknown)
            throw new InputException(
                $"--state: there is no state {Wording.Quote(unknown)}. {Wording.Suggest(unknown, States, "states")}");
        var all = await cluster.JobsAsync(cancellation);
        var jobs = Array.FindAll(all, job => (states.Count == 0 || states.Contains(job.StateName))
            && (name is null || job.Name?.Contains(name, StringComparison.OrdinalIgnoreCase) == true));
        if (parsed.GetValue(Json))
            Terminal.Print(StatusText.Json(jobs, ClusterJson.Default.JobStatusArray));
        else if (jobs.Length > 0)
            Terminal.Print(StatusText.Of(jobs, DateTimeOffset.UtcNow));
        else
            Terminal.PrintLine(all.Length == 0 ? "There are no jobs." : "No job has that name and state.");
    }

    private static async Task WatchAsync(
        ParseResult parsed, IJobService cluster, JobStatus job, CancellationToken cancellation)
    {
        job = await JobWatcher.FollowAsync(cluster, job, cancellation);
        Show(parsed, job);
        NotePartial(job);
        job.EnsureSucceeded();
    }

    private static async Task FetchAsync(
        ParseResult parsed, IJobService cluster, JobStatus job, CancellationToken cancellation)
    {
        var isPartial = parsed.GetValue(Partial) && job.State != JobState.Succeeded;
        if (!isPartial)
        {
            NotePartial(job);
            if (!job.HasEnded)
                throw new ClusterException(ClusterProblem.WrongState,
                    $"The job is {job.StateName}, so it has no result yet. 'clest watch {job.Id}' waits for it.");
            job.EnsureSucceeded();
        }

        using var folder = OpenOutput(parsed, job.Id);
        try
        {
            var delivery = isPartial
                ? await Delivery.FetchPartialAsync(cluster, job, folder, withReplications: true, cancellation)
                : await Delivery.FetchAsync(cluster, job, folder,
                new RunRecord(null, Cluster: ClusterConnection.FirstDoor(parsed)), cancellation);
            delivery.Show(parsed.GetValue(Json));
        }
        catch (ClusterException error) when (error.Problem == ClusterProblem.Damaged)
        {
            throw new ClusterException(
                error.Problem, $"{error.Message} Submit the job with --extend {job.Id} to compute only what is lost.");
        }
    }

    private static void NotePartial(JobStatus job)
    {
        if (job is { State: not JobState.Succeeded, DesignsDone: > 0 })
            Terminal.Note($"{StatusText.Designs(job)}. 'clest result {job.Id} --partial' fetches them.");
    }

    private static void Show(ParseResult parsed, JobStatus status) =>
        Terminal.Print(parsed.GetValue(Json) ? StatusText.Json(status, ClusterJson.Default.JobStatus) : StatusText.Of(status));
}
