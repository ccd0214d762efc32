using Akka.Actor;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Cluster.Working;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Tests.Cluster;

/// <summary>
/// A coordinator and several workers in this process. One has the same build as the others, and a faulty processor.
/// </summary>
public sealed class WrongWorkerTests : IAsyncDisposable
{
    private readonly Scratch _scratch = new();
    private readonly ActorSystem _system = LocalCluster.CreateSystem();
    private readonly RecordedLog _log = new();
    private readonly NodeContext _node;
    private readonly LocalCluster _cluster;
    private int _workers = 1;

    public WrongWorkerTests()
    {
        _node = new NodeContext("sound", new MethodCatalogue().With(new Sums(() => 0)), _log.Log)
        {
            Scheduling = new() { MaxUnitBlocks = 1, CheckOneIn = 20 },
            Timings = new() { CheckpointEvery = TimeSpan.FromMilliseconds(10) },
        };
        _cluster = new LocalCluster(_system, _node, new FolderStorage(_scratch.Root), threads: 1);
    }

    public async ValueTask DisposeAsync()
    {
        await _cluster.DisposeAsync();
        _scratch.Dispose();
    }

    // With no third worker, the coordinator decides.
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public async Task A_worker_that_is_wrong_from_the_start_is_named_and_set_aside(int moreSoundWorkers)
    {
        var faulty = await AddWorkerAsync("faulty", () => 1);
        for (var i = 0; i < moreSoundWorkers; i++)
            await AddWorkerAsync("third", () => 0);
        var job = await AssertRightAsync(items: 100);

        Assert.Null(job.Resumption);
        Assert.NotEmpty(_log.Values("results.differ", "Unit"));
        Assert.Equal([faulty.Id.Value], _log.Values("worker.set-aside", "Worker").Distinct());
        await Wait.UntilAsync(() => faulty.IsSetAside, () => "It was not told.");
        Assert.Equal(1 + moreSoundWorkers, (await AssertRightAsync(items: 10)).Workers);
    }

    [Fact]
    public async Task A_job_starts_again_when_a_worker_that_was_right_at_first_goes_wrong()
    {
        var draws = 0;
        await AddWorkerAsync("faulty", () => ++draws > 5 ? 1 : 0);
        await AddWorkerAsync("third", () => 0);
        var job = await AssertRightAsync(items: 300);
        Assert.StartsWith("Started again from the beginning, as the worker faulty#", job.Resumption);
        Assert.Equal([job.Id], _log.Values("checkpoint.discarded", "Job").Distinct());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_result_is_withdrawn_if_its_worker_fails_its_next_check(bool isForgottenInBetween)
    {
        var error = 0;
        var faulty = await AddWorkerAsync("faulty", () => error);
        var early = await AssertRightAsync(items: 8);
        if (isForgottenInBetween)
        {
            _system.ActorSelection("/user/coordinator").Tell(new WorkerLeaving(faulty.Id));
            await Wait.UntilAsync(
                () => _log.Values("worker.joined", "Worker").Count == 3, () => "It did not come back.");
        }

        error = 1;
        await AssertRightAsync(items: 300);

        var withdrawn = await _cluster.Jobs.StatusAsync(early.Id, Child.Patience, default);
        Assert.Equal(JobState.Failed, withdrawn.State);
        Assert.StartsWith("Its result is withdrawn, as the worker faulty#", withdrawn.Error);
        await Assert.ThrowsAsync<ClusterException>(() => _cluster.Jobs.ResultAsync(early.Id, default));
        Assert.False(File.Exists(_scratch[$"{early.Id}.result"]));
    }

    [Fact]
    public async Task A_job_that_took_over_a_withdrawn_result_is_withdrawn_too()
    {
        var error = 0;
        await AddWorkerAsync("faulty", () => error);
        var early = await AssertRightAsync(items: 8);
        var package = JobPackage.Pack(new Sums(() => 0).CreateJob(new() { Items = 8 }));
        var heir = await _cluster.Jobs.SubmitAsync(new Submission(package, "heir") { Extends = [early.Id] }, default);
        Assert.Equal(0, (await _cluster.Jobs.StatusAsync(heir.Id, Child.Patience, default)).Units);

        error = 1;
        await AssertRightAsync(items: 300);
        Assert.True((await _cluster.Jobs.StatusAsync(heir.Id, Child.Patience, default)).IsWithdrawn);
        await Assert.ThrowsAsync<ClusterException>(() => _cluster.Jobs.PartialAsync(heir.Id));
        Assert.Empty(Directory.GetFiles(_scratch.Root, $"{heir.Id}.*"));
    }

    [Fact]
    public async Task A_method_that_is_not_reproducible_fails_and_no_worker_is_blamed()
    {
        await AddWorkerAsync("other", () => 0);
        var job = await RunAsync(new() { Items = 10, IgnoresSeed = true });
        Assert.Contains("depend on more than its settings, data and seed", job.Error);
        Assert.Equal(2, (await AssertRightAsync(items: 10)).Workers);
    }

    private async Task<WorkerLife> AddWorkerAsync(string name, Func<int> error)
    {
        var coordinator = await _system.ActorSelection("/user/coordinator").ResolveOne(Child.Patience);
        var node = _node with { Catalogue = new MethodCatalogue().With(new Sums(error)), Life = new WorkerLife(name) };
        _system.ActorOf(Props.Create(() => new WorkerActor(node, coordinator, 1)));
        _workers++;
        await Wait.UntilAsync(() => _log.Values("worker.joined", "Worker").Count == _workers, () => "It did not join.");
        return node.Life;
    }

    private async Task<JobStatus> RunAsync(SumsSettings settings)
    {
        var job = await _cluster.Jobs.SubmitAsync(
            JobPackage.Pack(new Sums(() => 0).CreateJob(settings)), $"{Guid.NewGuid()}", 0, default);
        return await _cluster.Jobs.StatusAsync(job.Id, Child.Patience, default);
    }

    private async Task<JobStatus> AssertRightAsync(int items)
    {
        var job = await RunAsync(new() { Items = items });
        job.EnsureSucceeded();
        var result = ResultReader.Read(await _cluster.Jobs.ResultAsync(job.Id, default)).Result;
        Assert.Equal<Datum>(items - 1.0, result.Values["twice_the_mean"]);
        return job;
    }

    public sealed record SumsSettings
    {
        [Setting("The numbers from 0 up to this are averaged.")]
        public int Items { get; init; }

        [Setting("Whether to add a number that is new each time.")]
        public bool IgnoresSeed { get; init; }
    }

    /// <summary>
    /// Averages whole numbers, and then again with their mean added, so that an error in the first stage reaches the
    /// second.
    /// </summary>
    private sealed class Sums(Func<int> error) : Method<SumsSettings>
    {
        public override string Name => "test.sums";

        public override string Description => "Has a closed form.";

        protected override Plan<Result> CreatePlan(SumsSettings settings, long seed)
        {
            Plan<double> Mean(double added) =>
                Plan.Replications("sum", settings.Items, outputs: 1, blockSize: 1, () => (item, outputs, _) =>
            {
                // Long enough that every worker gets a share.
                Thread.Sleep(10);
                outputs[0] = added + item + error() + (settings.IgnoresSeed ? Random.Shared.NextDouble() : 0);
                return null;
            }).Select(rows => Enumerable.Range(0, settings.Items).Sum(item => rows.Row(item)[0]) / settings.Items);

            return Mean(0).Then(Mean).Select(
                mean => new Result { Values = new OrderedDictionary<string, Datum> { ["twice_the_mean"] = mean } });
        }
    }
}
