using System.Collections.Concurrent;
using ClusterEstimation.Cluster.Running;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs;
using Serilog;
using Serilog.Events;
using static ClusterEstimation.Jobs.Settings.ChoiceType;
using static Serilog.Events.LogEventLevel;

namespace ClusterEstimation.Cluster.Logging;

/// <summary>Every event that a node logs. Their names and properties are stable: people alert on them.</summary>
internal sealed class NodeLog(ILogger logger)
{
    private readonly ConcurrentDictionary<string, long> _lastRefusal = new();

    public void NodeStarted(string role, int threads, int vectorBits, long heapMiB, string fingerprint, string build) =>
        Write(
        Information, "node.started",
        "Started as a {Role} with {Threads} compute threads, {VectorBits}-bit vectors, up to {HeapMiB} MiB of heap, " +
        "fingerprint {Fingerprint} and build {Build}",
        role, threads, vectorBits, heapMiB, fingerprint, build);

    public void FrontDoorOpened(string url) => Write(Information, "http.listening", "Listening on {Url}", url);

    public void Insecure(string address) =>
        Write(Warning, "node.insecure", "Listening on {Address} without TLS or a token: anyone who can reach it can run and read jobs", address);

    public void Joined() => Write(Information, "node.joined", "Joined the cluster");

    public void WaitingToJoin(string coordinators) => Write(
        Warning, "node.waiting",
        "Not in a cluster yet. Check that the coordinators are running, " +
        "that --join ({Coordinators}) is spelt as their own --host is, " +
        "and that all nodes have the same certificates or none",
        coordinators);

    public void Rejoining(string cause) => Write(Warning, "node.rejoining", "Leaving the cluster to join it afresh: {Cause}", cause);

    public void MemberUnreachable(string member, string role) =>
        Write(Warning, "member.unreachable", "The {Role} {Member} does not answer heartbeats", role, member);

    public void MemberRemoved(string member, string role, bool hasLeft) => Write(
        Information, "member.removed", "The {Role} {Member} is out of the cluster ({Cause})", role, member, hasLeft
            ? "left"
            : "unreachable");

    public void StoreChosen(string store) => Write(Information, "store.chosen", "Keeping jobs in {Store}", store);

    public void StoreChanged(string? problem)
    {
        if (problem is null)
            Write(Information, "store.up", "The store is back");
        else
            Write(
                Error, "store.down", "The store cannot be used, so no job is accepted or saved until it can: {Cause}",
                problem);
    }

    public void StoreIsNew() => Write(
        Information, "store.new",
            "The store has never had a job, so this is a new cluster. If it should have some, stop and check --store");

    public void StoreEmptied(string store) => Write(
        Warning, "store.emptied",
        "{Store} has been used before, but is now empty. " +
        "Its jobs are gone, unless you stop this coordinator and restore a backup", store);

    public void LedgerDamaged(int entries, bool mayHaveLost) => Write(
        Error, "store.damaged", "In the stored {Value}, {Cause}", "list of jobs",
        $"{entries} entries are damaged. " + (mayHaveLost
            ? "A job may be missing, or have an earlier state"
            : "Their copies are intact, so nothing is lost"));

    public void ValueDamaged(string job, string key, string cause) =>
        logger.ForContext("Job", job).ForContext("Event", "store.damaged")
        .Write(Error, "The stored value {Value} {Cause}", key, cause);

    public void Elected(string? former, int unfinished) => Write(
        Information, "coordinator.elected", "This coordinator now leads; former leader: {Former}, unfinished jobs: {Jobs}", former, unfinished);

    public void Deposed(string cause) => Write(Error, "coordinator.deposed", "This coordinator may no longer write: {Cause}", cause);

    /// <summary>A stranger must not be able to fill the log, so each kind of refusal appears at most every ten seconds.</summary>
    public void AccessRefused(string cause)
    {
        var now = Environment.TickCount64;
        if (_lastRefusal.TryGetValue(cause, out var last) && now - last < 10_000)
            return;
        _lastRefusal[cause] = now;
        Write(Warning, "access.refused", "Refused a connection or request: {Cause}", cause);
    }

    public void NodeStopped() => Write(Information, "node.stopped", "Stopped");

    public void WorkerJoined(WorkerId worker, int threads) =>
        Write(Information, "worker.joined", "Worker {Worker} joined; threads: {Threads}", worker.Value, threads);

    public void WorkerGone(Instruction.ForgetWorker gone)
    {
        if (gone.Cause == LossCause.Left)
            Write(Information, "worker.left", "Worker {Worker} left and handed back {Units} units", gone.Worker.Value, gone.Units);
        else if (gone.Cause != LossCause.SetAside)
            Write(Warning, "worker.lost", "Worker {Worker} was lost ({Cause}) with {Units} units", gone.Worker.Value, Word(gone.Cause), gone.Units);
    }

    public void WorkerRefused(WorkRequest worker, WorkerRefused coordinator) => Write(
        Error, "worker.refused",
        "Worker {Worker} gets no work, as it may compute other numbers: " +
        "it has fingerprint {Fingerprint} and build {Build}, " +
        "and the coordinator has {Expected} and {ExpectedBuild}. Run the same build on the same platform on every node",
        worker.Worker.Value, worker.Fingerprint, worker.Build ?? "unknown",
        coordinator.CoordinatorFingerprint, coordinator.CoordinatorBuild);

    public void ResultsDiffer(Instruction.NoteMismatch mismatch) => Write(
        Warning, "results.differ",
        "Workers {Worker} and {Other} computed different numbers for {Unit} of job {Job}; it is computed a third time",
        mismatch.Worker.Value, mismatch.Other.Value, mismatch.Unit.ToString(), mismatch.Unit.Job);

    public void WorkerSetAside(WorkerId worker) => Write(
        Error, "worker.set-aside",
        "Worker {Worker} computed wrong numbers, and gets no more work. Test its machine before you start it again",
        worker.Value);

    public void JobAccepted(JobStatus job) => Write(
        Information, "job.accepted",
        "Job {Job} ({Name}) accepted: {Method} with {Designs} designs, at priority {Priority}",
        job.Id, NameOf(job), job.Method, job.Designs, job.Priority);

    public void JobRefused(string job, string cause) => Write(Warning, "job.refused", "Job {Job} refused: {Cause}", job, cause);

    public void JobProgress(JobStatus job, double? blocksPerSecond) => Write(
        Information, "job.progress",
        "Job {Job} ({Name}) is {Progress:P1} done, in stage {Stage}; designs finished: " +
        "{DesignsDone} of {Designs}, failed: {DesignsFailed}, " +
        "workers: {Workers}, blocks a second: {BlocksPerSecond:F1}, seconds left: {SecondsLeft:F0}",
        job.Id, NameOf(job), job.Progress, job.Stage ?? "starting", job.DesignsDone, job.Designs, job.DesignsFailed,
        job.Workers, blocksPerSecond, job.SecondsLeft);

    public void DesignFailed(JobStatus job, string design, string cause) =>
        Write(Warning, "design.failed", "In job {Job} ({Name}), the design with {Design} failed: {Cause}", job.Id,
            NameOf(job), design, cause);

    public void JobEnded(JobStatus job, Exception? fault)
    {
        const string Totals =
            "after {Seconds:F1} s; designs finished: {DesignsDone} of {Designs}, failed: {DesignsFailed}. " +
            "It took {ComputeSeconds:F1} s of computing in {Units} units, and lost {LostSeconds:F1} s to " +
            "{Retries} retries";
        object?[] values =
        [
            job.Id, NameOf(job), (job.EndedAt - job.SubmittedAt)?.TotalSeconds, job.DesignsDone, job.Designs,
            job.DesignsFailed,
            job.ComputeSeconds, job.Units, job.LostSeconds, job.Retries,
        ];
        if (job.State == JobState.Succeeded)
            Write(Information, "job.succeeded", "Job {Job} ({Name}) succeeded " + Totals, values);
        else if (job.State == JobState.Cancelled)
            Write(Information, "job.cancelled", "Job {Job} ({Name}) was cancelled " + Totals, values);
        else
            Write(
                Error, "job.failed", fault, "Job {Job} ({Name}) failed " + Totals + ". {Cause}",
                [.. values, job.Error]);
    }

    public void JobResumed(JobStatus job, Resumption found)
    {
        if (found.WhyDiscarded is { } cause)
            JobRestarted(job, cause);
        Write(
            Information, "job.resumed",
            "Job {Job} ({Name}) resumes with {DesignsDone} designs finished, at block {Block} of stage {StageNumber}",
            job.Id, NameOf(job), found.Start.Count(DesignState.Finished), found.Place.Block, found.Place.StageNumber);
    }

    public void JobRestarted(JobStatus job, string cause) => Write(
        Warning, "checkpoint.discarded", "Job {Job} ({Name}) is recomputed, as its checkpoint cannot be used: {Cause}",
            job.Id, NameOf(job), cause);

    public void JobSuspected(JobStatus job, int deaths) => Write(
        Warning, "job.suspected",
        "Job {Job} ({Name}) may be killing coordinators; deaths in a row while one was working on it: {Deaths}",
        job.Id, NameOf(job), deaths);

    public void JobDeleted(string job, string cause) => Write(Information, "job.deleted", "Job {Job} was deleted ({Cause})", job, cause);

    public void UnitsRetried(Instruction.NoteRetry retry, JobStatus job) => Write(
        retry.Cause is LossCause.Left or LossCause.Slow ? Information : Warning, "units.retried",
        "Job {Job} ({Name}) runs {Units} units of worker {Worker} again ({Cause})",
        job.Id, NameOf(job), retry.Units, retry.Worker.Value, Word(retry.Cause));

    public void UnitFailed(Unit unit, Exception error) => Write(
        Error, "unit.failed", error is JobFailedException or InputException ? null : error,
        "Job {Job} failed in {Unit}: {Cause}", unit.Job, unit.ToString(), Replies.Reason(error));

    public void TransferFailed(string job, string cause) =>
        Write(Warning, "transfer.failed", "Data of job {Job} did not arrive and will be fetched again: {Cause}", job, cause);

    private static string NameOf(JobStatus job) => job.Name ?? job.Method;

    private void Write(LogEventLevel level, string name, string template, params object?[] values) => Write(level, name, null, template, values);

    private void Write(LogEventLevel level, string name, Exception? fault, string template, params object?[] values)
    {
        if (logger.IsEnabled(level))
            logger.ForContext("Event", name).Write(level, fault, template, values);
    }
}
