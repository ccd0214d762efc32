using System.Text;
using Akka.Actor;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using Serilog.Core;

namespace ClusterEstimation.Tests.Cluster;

/// <summary>Coordinators that succeed each other in this process. One dies by losing the store, at the very step that a test chooses.</summary>
public sealed class SuspectTests : IAsyncDisposable
{
    private static readonly NodeLog Quiet = new(Logger.None);

    // Time then plays no part: only the end of a stage brings a suspect's turn, and no other job saves a checkpoint.
    private static readonly ClusterTimings Timeless = new() { CheckpointEvery = TimeSpan.FromHours(1) };

    private readonly MortalStorage _storage = new();
    private readonly Scripted _method = new();
    private readonly ManualResetEventSlim _gate = new();
    private ActorSystem _system;

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        _gate.Dispose();
    }

    // From its first resumption. A job that passes stages on the way is found in the same number of lives.
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(Scripted.Stages)]
    public async Task A_job_that_kills_coordinators_fails_after_four_and_its_neighbours_succeed(int stagesBeforeDeath)
    {
        await StoreAsync(strikes: 0, "before", "killer", "after");
        _method.OnKernel = (job, cancellation) => WaitIf(job != "killer", cancellation);
        _method.OnPlan = (job, stages) => DieIf(job == "killer" && stages == stagesBeforeDeath);
        var (cluster, deaths) = await SuperviseUntilEndOfAsync("killer");

        var killer = await cluster.Jobs.StatusAsync("killer", default, default);
        Assert.Equal((4, JobState.Failed), (deaths, killer.State));
        Assert.StartsWith("3 times in a row, the coordinator died while resuming, merging or saving this job.", killer.Error);
        await AssertSucceedAsync(cluster, "before", "after");
    }

    [Fact]
    public async Task A_job_whose_turns_are_fatal_only_beside_another_is_tried_alone_and_succeeds()
    {
        await StoreAsync(strikes: 1, "hog", "victim");
        MortalStorage.Life filled = null;
        _method.OnKernel = (_, cancellation) => WaitIf(true, cancellation);
        _method.OnPlan = (job, stages) =>
        {
            filled = job == "hog" ? _storage.Current : filled;
            DieIf(job == "victim" && stages == 0 && filled == _storage.Current);
        };
        for (var life = 0; life < 2; life++)
        {
            Start(Timeless);
            await _storage.Current.Death.WaitAsync(Child.Patience);
            await KillAsync();
        }

        var cluster = Start(Timeless);
        await AwaitResumedAsync(cluster, "victim");
        await Wait.UntilAsync(
            async () => (await cluster.Jobs.StatusAsync("hog", default, default)).Note?.Contains("while job victim") == true, () => "No note.");
        Assert.Null((await cluster.Jobs.StatusAsync("hog", default, default)).Resumption);
        await AssertSucceedAsync(cluster, "victim", "hog");
    }

    [Fact]
    public async Task A_job_that_waits_for_a_long_unit_outlives_any_number_of_kills()
    {
        await StoreAsync(strikes: 0, "slow");
        _method.OnKernel = (_, cancellation) => WaitIf(true, cancellation);
        for (var life = 0; life < 6; life++)
        {
            await AwaitResumedAsync(Start(Timeless), "slow");
            await Wait.UntilAsync(() => _storage.Strikes("slow") == 1, () => "Its turn left a strike.");
            await KillAsync();
        }

        await AssertSucceedAsync(Start(Timeless), "slow");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public async Task A_graceful_stop_clears_all_strikes(int strikes)
    {
        await StoreAsync(strikes, "slow");
        _method.OnKernel = (_, cancellation) => WaitIf(true, cancellation);
        await using (var cluster = Start(Timeless))
        {
            await AwaitResumedAsync(cluster, "slow");
            Assert.NotEqual(0, _storage.Strikes("slow"));
        }

        Assert.Equal(0, _storage.Strikes("slow"));
    }

    [Fact]
    public async Task Cancelling_the_job_that_is_tried_alone_lets_the_others_go_on()
    {
        await StoreAsync(strikes: 3, "accused");
        await StoreAsync(strikes: 0, "held");
        _method.OnKernel = (job, cancellation) => WaitIf(job == "accused", cancellation);
        var cluster = Start(Timeless);
        await cluster.Jobs.CancelAsync("accused", default);
        await AssertSucceedAsync(cluster, "held");
    }

    [Fact]
    public async Task Progress_of_the_job_that_is_tried_alone_lets_the_others_go_on()
    {
        await StoreAsync(strikes: 3, "accused");
        await StoreAsync(strikes: 0, "held");
        var stagesBegun = 0;
        _method.OnKernel = (job, cancellation) => WaitIf(job == "accused" && ++stagesBegun > 1, cancellation);
        var cluster = Start(Timeless);
        Assert.Equal(JobState.Succeeded, (await cluster.Jobs.StatusAsync("held", Child.Patience, default)).State);
        await AssertSucceedAsync(cluster, "accused");
    }

    [Fact]
    public async Task A_local_run_counts_no_strikes()
    {
        await StoreAsync(strikes: 0, "slow");
        _method.OnKernel = (_, cancellation) => WaitIf(true, cancellation);
        await AwaitResumedAsync(Start(Timeless, new() { CountsStrikes = false }), "slow");
        Assert.Equal(0, _storage.Strikes("slow"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_suspect_gives_the_same_bytes_and_goes_on_while_the_store_is_full(bool storeIsFullAtFirst)
    {
        using var scratch = new Scratch();
        await StoreAsync(strikes: 3, "suspect", new ThreeStages().CreateJob(new() { Milliseconds = 10 }));
        _storage.IsFull = storeIsFullAtFirst;
        var cluster = Start(new() { CheckpointEvery = TimeSpan.FromMilliseconds(20) });
        await Wait.UntilAsync(async () => (await cluster.Jobs.StatusAsync("suspect", default, default)).StageNumber > 1, () => "It made no progress.");
        _storage.IsFull = false;

        (await cluster.Jobs.StatusAsync("suspect", Child.Patience, default)).EnsureSucceeded();
        Assert.Equal(
            Undisturbed.Text(scratch.Write("job.yaml", "method: test.three-stages\nmilliseconds: 10")),
            Encoding.UTF8.GetString(await cluster.Jobs.ResultAsync("suspect", default)));
    }

    [Fact]
    public void Urgent_turns_clear_a_suspect_once_they_have_made_progress_for_as_long_as_a_full_one()
    {
        var turns = new SuspectTurns(turnEvery: TimeSpan.FromSeconds(2));
        turns.Handle(new TurnEvent.Inherited(["job"], new Dictionary<string, int> { ["job"] = 1 }), TimeSpan.Zero);
        var second = 0;
        for (; turns.Suspects("job") && second < 100; second++)
        {
            TurnEvent[] turn =
            [
                new TurnEvent.StepReady("job", "step", IsUrgent: true), new TurnEvent.StrikeRaised("job"),
                new TurnEvent.Saved("job", Progressed: true), new TurnEvent.StrikeLowered("job", IsStored: true),
            ];
            Array.ForEach(turn, e => turns.Handle(e, TimeSpan.FromSeconds(second)));
        }

        Assert.Equal(4, second);
    }

    [Fact]
    public async Task Strikes_outlast_a_summary_of_the_ledger_but_not_a_checkpoint_or_the_end_of_the_job()
    {
        await StoreAsync(strikes: 2, "stuck", "saved", "ended");
        var store = new JobStore(_storage.NewLife(), Quiet);
        await store.SaveProgressAsync("saved", Journals.Write("pieces-0", [1]));
        await store.EndAsync(new JobStatus { Id = "ended", Method = "m", State = JobState.Cancelled }, null);
        Assert.Equal([new("stuck", 2)], Ledger.Replay([_storage.Current.Ledger.Summary()]).Strikes.ToList());
    }

    private static Task AwaitResumedAsync(LocalCluster cluster, string job) =>
        Wait.UntilAsync(async () => (await cluster.Jobs.StatusAsync(job, default, default)).Resumption is not null, () => "It was not resumed.");

    private void WaitIf(bool condition, CancellationToken cancellation)
    {
        if (condition)
            _gate.Wait(cancellation);
    }

    private void DieIf(bool condition)
    {
        if (!condition)
            return;
        _storage.Current.Die();
        throw new InvalidOperationException("The process is dead.");
    }

    private async Task StoreAsync(int strikes, params string[] jobs)
    {
        foreach (var job in jobs)
            await StoreAsync(strikes, job, _method.CreateJob(new() { Name = job }));
    }

    private async Task StoreAsync(int strikes, string id, Job job)
    {
        var store = new JobStore(_storage.NewLife(), Quiet);
        await store.AcceptAsync(
            Journals.Job(id) with { Method = job.Method.Name },
            Journals.Package(JobPackage.Pack(job)), new StoredValue(ValueNames.Outline, job.Outline().Encode()));
        await store.RaiseStrikesAsync([id], strikes);
    }

    private LocalCluster Start(ClusterTimings timings, JobLimits limits = null) => new(
        _system = LocalCluster.CreateSystem(),
        new NodeContext("test", TestMethods.Catalogue.With(_method), Quiet) { Timings = timings, Limits = limits ?? new() },
        _storage.NewLife(), threads: 3);

    private Task KillAsync()
    {
        _storage.Current?.Die();
        return _system?.Terminate() ?? Task.CompletedTask;
    }

    /// <summary>Starts a coordinator whenever one has died, and gives the one that saw the job end.</summary>
    private async Task<(LocalCluster Cluster, int Deaths)> SuperviseUntilEndOfAsync(string job)
    {
        for (var deaths = 0; deaths < 10; deaths++)
        {
            var cluster = Start(Timeless);
            var ended = cluster.Jobs.StatusAsync(job, Child.Patience, default);
            if (await Task.WhenAny(_storage.Current.Death, ended) == ended)
                return (cluster, deaths);
            await KillAsync();
        }

        throw new InvalidOperationException("The job kills every coordinator.");
    }

    private async Task AssertSucceedAsync(LocalCluster cluster, params string[] jobs)
    {
        _gate.Set();
        foreach (var job in jobs)
            Assert.Equal(JobState.Succeeded, (await cluster.Jobs.StatusAsync(job, Child.Patience, default)).State);
    }

    public sealed record ScriptedSettings
    {
        [Setting("What the test calls the job.")]
        public string Name { get; init; } = "";
    }

    /// <summary>Stages of one block each, which call the test back.</summary>
    private sealed class Scripted : Method<ScriptedSettings>
    {
        public const int Stages = 5;

        public override string Name => "test.scripted";

        public override string Description => "Does what a test tells it.";

        public Action<string, CancellationToken> OnKernel { get; set; } = (_, _) => { };

        /// <summary>Called on the coordinator, with the number of stages that are finished.</summary>
        public Action<string, int> OnPlan { get; set; } = (_, _) => { };

        protected override Plan<Result> CreatePlan(ScriptedSettings settings, long seed) => After(0, settings.Name);

        private Plan<Result> After(int stages, string job)
        {
            if (Thread.CurrentThread.Name?.StartsWith("compute", StringComparison.Ordinal) != true)
                OnPlan(job, stages);
            return stages == Stages ? Plan.Done(new Result()) : Plan.Once("step", cancellation =>
            {
                OnKernel(job, cancellation);
                return [];
            }).Then(_ => After(stages + 1, job));
        }
    }
}
