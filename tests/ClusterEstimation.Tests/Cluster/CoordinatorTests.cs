using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Http;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs.Files;
using Serilog.Core;

namespace ClusterEstimation.Tests.Cluster;

/// <summary>The three actors in this process, with one compute thread.</summary>
public sealed class CoordinatorTests : IDisposable
{
    private static readonly byte[] Quick = JobPackage.Pack(new ThreeStages().CreateJob(new()));

    /// <summary>Its first item outlasts any test, unless it is cancelled.</summary>
    private static readonly byte[] Endless = JobPackage.Pack(new ThreeStages().CreateJob(new() { Milliseconds = int.MaxValue }));

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Cancelling_frees_a_thread_in_the_middle_of_a_unit()
    {
        await using var cluster = Start(new());
        var endless = await cluster.Jobs.SubmitAsync(Endless, "a", 0, default);
        await Wait.UntilAsync(async () => (await cluster.Jobs.StatusAsync(endless.Id, default, default)).State == JobState.Running, () => "It never ran.");
        var next = await cluster.Jobs.SubmitAsync(Quick, "b", 0, default);
        Assert.Equal(JobState.Cancelled, (await cluster.Jobs.CancelAsync(endless.Id, default)).State);
        Assert.Equal(JobState.Succeeded, (await cluster.Jobs.StatusAsync(next.Id, Child.Patience, default)).State);
    }

    [Fact]
    public async Task Submissions_that_race_with_one_key_make_one_job()
    {
        await using var cluster = Start(new());
        var statuses = await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => cluster.Jobs.SubmitAsync(Quick, "same", 0, default)));
        Assert.Equal(Assert.Single(await cluster.Jobs.JobsAsync(default)).Id, statuses.Select(status => status.Id).Distinct().Single());
    }

    [Fact]
    public async Task A_key_names_the_same_job_through_the_front_door_as_beside_it()
    {
        const string key = "paper/table 2: 5% é";
        await using var cluster = Start(new());
        var options = new NodeOptions { Role = NodeRole.Client, Port = 0, Join = [], HttpPort = Ports.Free() };
        await using var door = await FrontDoor.OpenAsync(options, new NodeContext("door", TestMethods.Catalogue, new NodeLog(Logger.None)), cluster.Jobs);
        using var http = new HttpJobService([new Uri($"http://127.0.0.1:{options.HttpPort}")], token: null, authorities: null);
        Assert.Equal((await cluster.Jobs.SubmitAsync(Quick, key, 0, default)).Id, (await http.SubmitAsync(Quick, key, 0, default)).Id);
    }

    [Theory]
    [InlineData(2, 1_000_000)]
    [InlineData(1000, 300)]
    public async Task A_full_queue_refuses_until_a_job_ends(int jobs, int bytes)
    {
        await using var cluster = Start(new() { MaxUnfinishedJobs = jobs, MaxUnfinishedBytes = bytes });
        var first = await cluster.Jobs.SubmitAsync(Endless, "a", 0, default);
        await cluster.Jobs.SubmitAsync(Endless, "b", 0, default);
        Assert.StartsWith("The queue is full", (await Assert.ThrowsAsync<ClusterException>(() => cluster.Jobs.SubmitAsync(Endless, "c", 0, default))).Message);
        await cluster.Jobs.CancelAsync(first.Id, default);
        Assert.False((await cluster.Jobs.SubmitAsync(Endless, "c", 0, default)).HasEnded);
    }

    [Fact]
    public async Task Retention_deletes_ended_jobs_and_no_others()
    {
        await using var cluster = Start(new() { Retention = TimeSpan.FromSeconds(1) }, timings: new() { CheckpointEvery = TimeSpan.FromMilliseconds(100) });
        await cluster.Jobs.StatusAsync((await cluster.Jobs.SubmitAsync(Quick, "a", 0, default)).Id, Child.Patience, default);
        var running = await cluster.Jobs.SubmitAsync(Endless, "b", 0, default);
        await Wait.UntilAsync(async () => (await cluster.Jobs.JobsAsync(default)).Length == 1, () => "Nothing was deleted.");
        Assert.Equal([$"{running.Id}.outline", $"{running.Id}.package", "ledger.json"],
            Directory.GetFiles(_scratch.Root).Select(Path.GetFileName).Order(StringComparer.Ordinal));
    }

    [Fact]
    public async Task A_full_store_refuses_new_jobs_and_holds_a_result_back_until_it_has_room()
    {
        var storage = new FillableStorage(new FolderStorage(_scratch.Root));
        await using var cluster = Start(new(), storage);
        storage.FillsOnceItHasAJob = true;
        var job = await cluster.Jobs.SubmitAsync(Quick, "a", 0, default);
        var refusal = await Assert.ThrowsAsync<ClusterException>(() => cluster.Jobs.SubmitAsync(Quick, "b", 0, default));
        Assert.Equal((ClusterProblem.NotAccepting, "The store is down or full: No space left on device."), (refusal.Problem, refusal.Message));
        await Wait.UntilAsync(async () =>
            (await cluster.Jobs.StatusAsync(job.Id, default, default)).Note?.Contains("ends when the store is back") == true, () => "No note.");

        storage.FillsOnceItHasAJob = false;
        Assert.Equal(JobState.Succeeded, (await cluster.Jobs.StatusAsync(job.Id, Child.Patience, default)).State);
        Assert.Single(await cluster.Jobs.JobsAsync(default));
    }

    [Fact]
    public async Task A_full_store_is_not_ready_and_is_found_to_have_room_though_no_job_writes()
    {
        var storage = new FillableStorage(new FolderStorage(_scratch.Root));
        await using var cluster = Start(new(), storage, new() { CheckpointEvery = TimeSpan.FromMilliseconds(50) });
        await cluster.Jobs.StatusAsync((await cluster.Jobs.SubmitAsync(Quick, "a", 0, default)).Id, Child.Patience, default);
        Task<Exception> AskReadinessAsync() => Record.ExceptionAsync(() => cluster.Jobs.CheckReadyAsync(evenIfFull: false, default)).AsTask();

        storage.FillsOnceItHasAJob = true;
        await Assert.ThrowsAsync<ClusterException>(() => cluster.Jobs.SubmitAsync(Quick, "b", 0, default));
        Assert.Equal("The store is down or full: No space left on device.", (await AskReadinessAsync())?.Message);
        await cluster.Jobs.CheckReadyAsync(evenIfFull: true, default);
        storage.FillsOnceItHasAJob = false;
        await Wait.UntilAsync(async () => await AskReadinessAsync() is null, () => "It never became ready again.");
    }

    [Fact]
    public async Task A_cancellation_or_deletion_is_acknowledged_only_once_stored_and_is_then_completed()
    {
        var storage = new FillableStorage(new FolderStorage(_scratch.Root));
        await using var cluster = Start(new(), storage);
        var job = await cluster.Jobs.SubmitAsync(Endless, "a", 0, default);
        storage.FillsOnceItHasAJob = true;
        Assert.Contains("has not recorded", (await Assert.ThrowsAsync<ClusterException>(() => cluster.Jobs.CancelAsync(job.Id, default))).Message);
        storage.FillsOnceItHasAJob = false;
        Assert.Equal(JobState.Cancelled, (await cluster.Jobs.StatusAsync(job.Id, Child.Patience, default)).State);

        storage.FillsOnceItHasAJob = true;
        await Assert.ThrowsAsync<ClusterException>(() => cluster.Jobs.DeleteAsync(job.Id, default));
        Assert.Contains("being deleted", (await Assert.ThrowsAsync<ClusterException>(() => cluster.Jobs.SubmitAsync(Endless, "a", 0, default))).Message);
        storage.FillsOnceItHasAJob = false;
        await Wait.UntilAsync(async () => (await cluster.Jobs.JobsAsync(default)).Length == 0, () => "It was never deleted.");
    }

    [Fact]
    public async Task Values_that_a_crash_left_behind_are_swept_by_the_next_coordinator()
    {
        var store = new JobStore(new FillableStorage(new FolderStorage(_scratch.Root)) { CannotRemove = true }, new NodeLog(Logger.None));
        await store.ClaimAsync("first");
        foreach (var id in new[] { "kept", "deleted" })
        {
            await store.AcceptAsync(Journals.Job(id), Journals.Package(Quick));
            await store.EndAsync(
                Journals.Job(id) with { State = JobState.Succeeded }, Journals.Write("result", [(byte)'\n']));
        }

        await store.DeleteAsync("deleted");
        Assert.Equal(7, Directory.GetFiles(_scratch.Root).Length);
        await using var cluster = Start(new());
        await Wait.UntilAsync(() => Directory.GetFiles(_scratch.Root).Length == 3, () => "Nothing was swept.");
        Assert.Equal((byte)'\n', Assert.Single(await cluster.Jobs.ResultAsync("kept", default)));
    }

    private LocalCluster Start(JobLimits limits, IStorage? storage = null, ClusterTimings? timings = null) => new(
        LocalCluster.CreateSystem(),
        new NodeContext("test", TestMethods.Catalogue, new NodeLog(Logger.None)) { Limits = limits, Timings = timings ?? new() },
        storage ?? new FolderStorage(_scratch.Root), threads: 1);

    private sealed class FillableStorage(IStorage inner) : IStorage
    {
        public bool FillsOnceItHasAJob { get; set; }

        public bool CannotRemove { get; init; }

        public Ledger Ledger => inner.Ledger;

        public Task<string?> ClaimAsync(string owner) => inner.ClaimAsync(owner);

        public Task VerifyAsync() => inner.VerifyAsync();

        public Task RecordAsync(LedgerEntry entry) => IfRoom(() => inner.RecordAsync(entry));

        public Task PutAsync(string key, byte[] value) => IfRoom(() => inner.PutAsync(key, value));

        public Task<byte[]?> GetAsync(string key) => inner.GetAsync(key);

        public Task RemoveAsync(string key) => CannotRemove ? throw new IOException("Interrupted") : inner.RemoveAsync(key);

        private Task IfRoom(Func<Task> write) => FillsOnceItHasAJob && Ledger.Jobs.Count > 0 ? throw new IOException("No space left on device") : write();
    }
}
