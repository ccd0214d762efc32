using System.Text.Json;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs;
using Serilog;
using Serilog.Events;
using static Serilog.Events.LogEventLevel;

namespace ClusterEstimation.Cluster.Logging;

/// <summary>Every event that a node logs. Their names and properties are stable: people alert on them.</summary>
internal sealed class NodeLog(ILogger logger)
{
    public void NodeStarted(string role, int threads, int vectorBits, string fingerprint) => Write(
        Information, "node.started", "Started as a {Role} with {Threads} compute threads, {VectorBits}-bit vectors and fingerprint {Fingerprint}",
        role, threads, vectorBits, fingerprint);

    public void FrontDoorOpened(string url) => Write(Information, "http.listening", "Listening on {Url}", url);

    public void NodeStopped() => Write(Information, "node.stopped", "Stopped");

    public void WorkerJoined(WorkerId worker, int threads) =>
        Write(Information, "worker.joined", "Worker {Worker} joined with {Threads} threads", worker.Value, threads);

    public void WorkerGone(Instruction.ForgetWorker gone)
    {
        if (gone.Cause == LossCause.Left)
            Write(Information, "worker.left", "Worker {Worker} left and handed back {Units} units", gone.Worker.Value, gone.Units);
        else
            Write(Warning, "worker.lost", "Worker {Worker} was lost ({Cause}) with {Units} units", gone.Worker.Value, Word(gone.Cause), gone.Units);
    }

    public void WorkerRefused(WorkerId worker, string fingerprint, string expected) => Write(
        Error, "worker.refused",
        "Worker {Worker} gets no work: its numerics fingerprint {Fingerprint} is not the coordinator's {Expected}, so it would compute " +
        "other numbers. Run the same version on the same platform on every node",
        worker.Value, fingerprint, expected);

    public void JobAccepted(JobStatus job) =>
        Write(Information, "job.accepted", "Job {Job} accepted: {Method} at priority {Priority}", job.Id, job.Method, job.Priority);

    public void JobRefused(string job, string cause) => Write(Warning, "job.refused", "Job {Job} refused: {Cause}", job, cause);

    public void JobProgress(JobStatus job, double? blocksPerSecond) => Write(
        Information, "job.progress",
        "Job {Job} is {Progress:P1} through stage {Stage}, at {BlocksPerSecond:G3} blocks a second on {Workers} workers, with {SecondsLeft:F0} s left",
        job.Id, job.Progress, job.Stage, blocksPerSecond, job.Workers, job.SecondsLeft);

    public void JobEnded(JobStatus job, Exception? fault)
    {
        var seconds = (job.EndedAt - job.SubmittedAt)?.TotalSeconds;
        if (job.State == JobState.Succeeded)
        {
            Write(
                Information, "job.succeeded", "Job {Job} succeeded after {Seconds:F1} s, with {Units} units and {Retries} retries",
                job.Id, seconds, job.Units, job.Retries);
        }
        else
        {
            Write(Error, "job.failed", fault, "Job {Job} failed: {Cause}", job.Id, job.Error);
        }
    }

    public void UnitsRetried(Instruction.NoteRetry retry) => Write(
        retry.Cause is LossCause.Left or LossCause.Slow ? Information : Warning, "units.retried",
        "Job {Job} runs {Units} units of worker {Worker} again ({Cause})", retry.Job, retry.Units, retry.Worker.Value, Word(retry.Cause));

    public void UnitFailed(Unit unit, Exception error) => Write(
        Error, "unit.failed", error is JobFailedException or InputException ? null : error,
        "Job {Job} failed in {Unit}: {Cause}", unit.Job, unit.ToString(), Replies.Reason(error));

    public void TransferFailed(string job, string cause) =>
        Write(Warning, "transfer.failed", "Data of job {Job} did not arrive and will be fetched again: {Cause}", job, cause);

    private static string Word(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private void Write(LogEventLevel level, string name, string template, params object?[] values) => Write(level, name, null, template, values);

    private void Write(LogEventLevel level, string name, Exception? fault, string template, params object?[] values)
    {
        if (logger.IsEnabled(level))
            logger.ForContext("Event", name).Write(level, fault, template, values);
    }
}
