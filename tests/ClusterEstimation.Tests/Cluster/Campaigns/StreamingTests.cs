using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Running;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Tests.Cluster.Campaigns;

public class StreamingTests
{
    private readonly string _tag = $"t{Guid.NewGuid():N}";
    private readonly MortalStorage _storage = new();

    private (int SetUps, int Replications) Work => LocationStudy.Work.GetValueOrDefault(_tag);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Whole_or_in_stages_a_campaign_has_the_bytes_of_a_plain_run(bool inStages)
    {
        string[] campaigns =
        [
            "method: test.location\nfail_every: 7\nkeep: 1000\nvary: {replications: [10, 1700], noise.law: " +
            "[normal, cauchy], centre: [0, 1, 2, 1e308]}",
            "method: test.three-stages\nvary: {items: [3, 20], seed: [1, 2, 3]}",
            "method: bubbles.simulate\nsample_size: 40000\nvary: {initial_price: [1, 100], seed: [1, 2]}",
        ];
        await using var bench = new Bench(_storage, inStages);
        foreach (var job in campaigns.Select(text => Written.Job(text)))
        {
            var id = await bench.SubmitAsync(job);
            Assert.Equal(Bench.Expected(job), await bench.ResultAsync(id));
            if (job.IsStudy)
                Assert.Equal(job.Archive(job.RunInline()).Encode(), await bench.Jobs.ReplicationsAsync(id, default));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_model_that_designs_share_is_solved_once_in_whatever_order_they_come(bool inStages)
    {
        await using var bench = new Bench(_storage, inStages);
        await bench.ResultAsync(
            await bench.SubmitAsync(Study("{seed: {from: 1, to: 10, points: 10}, centre: [1, 2, 3]}")));
        Assert.Equal(3, Work.SetUps);
    }

    [Fact]
    public async Task A_design_that_proves_long_is_given_back_and_shared_out()
    {
        LocationStudy.Before[_tag] = (seed, replication, _) =>
            Thread.Sleep(seed == 2 && replication % 250 == 0 ? 100 : 0);
        await using var bench = new Bench(_storage);
        var job = Study("{seed: [1, 2]}", replications: 3000);
        var id = await bench.SubmitAsync(job);
        var result = await bench.ResultAsync(id);

        // The shared set-up, two attempts at a whole design, several units of the long one, and its summary.
        Assert.True((await bench.EndOfAsync(id)).Units > 5);
        LocationStudy.Before.TryRemove(_tag, out _);
        Assert.Equal(Bench.Expected(job), result);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_failing_design_is_named_and_running_again_computes_only_that(bool inStages)
    {
        LocationStudy.Before[_tag] = (seed, _, _) => ArgumentOutOfRangeException.ThrowIfEqual(seed, 3);
        await using var bench = new Bench(_storage, inStages);
        var job = Study("{seed: [1, 2, 3, 4, 5]}");
        var failed = await bench.EndOfAsync(await bench.SubmitAsync(job));
        Assert.Equal((JobState.Failed, 4, 1), (failed.State, failed.DesignsDone, failed.DesignsFailed));
        Assert.StartsWith("1 of its 5 designs failed. With seed = 3: ArgumentOutOfRangeException", failed.Error);
        Assert.Equal(["seed = 3"], bench.Log.Values("design.failed", "Design"));

        var partial = await bench.PartialAsync(failed.Id);
        Assert.Equal((true, "partial-result"), (partial.IsPartial, partial.Result.Warnings[0].Code));
        Assert.Equal([3], partial.Result.Table("design_failures").Numbers("seed"));
        Assert.Equal(
            Study("{seed: [1, 2, 4, 5]}").RunInline().Table("summary").Rows(), partial.Result.Table("summary").Rows());

        LocationStudy.Before.TryRemove(_tag, out _);
        var before = Work.Replications;
        var result = await bench.ResultAsync(await bench.SubmitAsync(job));
        Assert.Equal(500, Work.Replications - before);
        Assert.Equal(Bench.Expected(job), result);
    }

    [Fact]
    public async Task Finished_designs_are_fetched_while_a_job_runs_and_extended_after_it_is_cancelled()
    {
        LocationStudy.Before[_tag] = (seed, _, cancellation) => Hold(seed == 4, cancellation);
        await using var bench = new Bench(
            _storage, change: node => node with { Timings = new() { CheckpointEvery = TimeSpan.FromHours(1) } });
        var id = await bench.SubmitAsync(Study("{seed: [1, 2, 3, 4]}"));
        await bench.AwaitAsync(id, job => job.DesignsDone == 3);
        var partial = await bench.PartialAsync(id);
        Assert.Equal([1, 2, 3], partial.Result.Table("designs").Numbers("seed"));
        Assert.Equal(3, (await bench.Jobs.CancelAsync(id, default)).DesignsDone);
        await Assert.ThrowsAsync<ClusterException>(() => bench.Jobs.ResultAsync(id, default));

        LocationStudy.Before.TryRemove(_tag, out _);
        var (before, larger) = (Work.Replications, Study("{seed: [9, 3, 2], replications: [500, 800]}"));
        var extended = await bench.SubmitAsync(larger, extends: id);
        var result = await bench.ResultAsync(extended);
        Assert.Equal(500 + 800 + 300 + 300, Work.Replications - before);
        Assert.Equal(Bench.Expected(larger), result);
        Assert.StartsWith($"Using 2,000 replications from job {id}", (await bench.EndOfAsync(extended)).Reuse);
    }

    [Fact]
    public async Task Any_method_is_extended_but_only_by_designs_with_the_same_data_and_labels()
    {
        using var scratch = new Scratch();
        Job Echo(string rows, string columns) =>
            Written.Job($"method: test.echo\ndata: {{file: '{scratch.Write("d.csv", rows)}', column: [{columns}]}}");
        await using var bench = new Bench(_storage);
        var first = await bench.SubmitAsync(Echo("year,a,b,c\n2001,1,2,3\n2002,4,5,6\n", "a, b"));
        await bench.ResultAsync(first);

        var changed = Echo("year,a,b,c\n2001,1,2,3\n2002,4,7,6\n", "c, b, a");
        var second = await bench.SubmitAsync(changed, extends: first);
        Assert.Equal(Bench.Expected(changed), await bench.ResultAsync(second));
        Assert.StartsWith("Using 1 finished design from", (await bench.EndOfAsync(second)).Reuse);
        var otherYears = Echo("year,a,b,c\n2011,1,2,3\n2012,4,5,6\n", "a, b");
        Assert.Contains("no design in common",
            (await Assert.ThrowsAsync<ClusterException>(() => bench.SubmitAsync(otherYears, extends: first))).Message);
    }

    [Fact]
    public async Task Without_room_only_one_design_is_open_at_a_time()
    {
        var seeds = new List<long>();
        LocationStudy.Before[_tag] = (seed, _, _) =>
        {
            lock (seeds)
                seeds.Add(seed);
        };
        await using var bench =
            new Bench(_storage, inStages: true, node => node with { Room = new MemoryRoom { Budget = 1 } });
        await bench.ResultAsync(await bench.SubmitAsync(Study("{seed: [1, 2, 3, 4, 5, 6]}", replications: 750)));
        Assert.Equal(seeds.Order(), seeds);
    }

    [Fact]
    public async Task Checkpoints_write_what_changed_and_not_all_that_is_done()
    {
        // Each design takes a checkpoint's time, so rewriting all of them each time would write about twenty times as
        // much.
        LocationStudy.Before[_tag] = (_, replication, _) => Thread.Sleep(replication == 0 ? 40 : 0);
        await using var bench = new Bench(_storage, inStages: true);
        await bench.ResultAsync(
            await bench.SubmitAsync(Study("{seed: {from: 1, to: 40, points: 40}}", replications: 2000)));
        Assert.InRange(_storage.BytesWritten, 1, 3 * _storage.Values.Sum(value => value.Value.Length));
        Assert.DoesNotContain(_storage.Values.Keys, key => key.Contains("pieces", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_crash_at_any_write_ends_in_the_same_bytes_and_deleting_leaves_nothing()
    {
        LocationStudy.Before[_tag] = (_, replication, _) => Thread.Sleep(replication % 250 == 0 ? 5 : 0);
        var (job, random) = (Study("{seed: [1, 2, 3, 4], centre: [1, 2]}", replications: 1500), new Random(1));
        string id;
        await using (var first = new Bench(_storage, inStages: true))
            id = await first.SubmitAsync(job);

        var crashes = 0;
        for (var hasEnded = false; !hasEnded; crashes++)
        {
            _storage.WritesLeft = random.Next(1, 8 + crashes);
            await using var bench = new Bench(_storage, inStages: true);
            hasEnded = await Task.WhenAny(bench.Death, bench.EndOfAsync(id)) != bench.Death;
        }

        _storage.WritesLeft = int.MaxValue;
        await using var last = new Bench(_storage);
        Assert.True(crashes > 2, $"{crashes}");
        Assert.Equal(Bench.Expected(job), await last.ResultAsync(id));
        Assert.Equal(12_000, ReplicationArchive.Decode(await last.Jobs.ReplicationsAsync(id, default)).Count);
        await last.Jobs.DeleteAsync(id, default);
        await Wait.UntilAsync(() => _storage.Values.Count == 0, () => string.Join(' ', _storage.Values.Keys));
    }

    internal static void Hold(bool condition, CancellationToken cancellation)
    {
        if (condition)
            cancellation.WaitHandle.WaitOne();
        cancellation.ThrowIfCancellationRequested();
    }

    private Job Study(string vary, int replications = 500) =>
        Written.Job($"method: test.location\ntag: {_tag}\nkeep: 1000\nreplications: {replications}\nvary: {vary}");
}
