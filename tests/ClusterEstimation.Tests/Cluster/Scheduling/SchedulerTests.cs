using ClusterEstimation.Cluster.Scheduling;
using static ClusterEstimation.Cluster.Scheduling.Instruction;
using static ClusterEstimation.Cluster.Scheduling.SchedulerEvent;

namespace ClusterEstimation.Tests.Cluster.Scheduling;

public class SchedulerTests
{
    private static readonly WorkerId A = new("a"), B = new("b");

    // AuditTests has the checks.
    private static readonly SchedulerOptions Trusting = new() { CheckOneIn = null };

    private Scheduler _scheduler = new(Trusting, new());
    private TimeSpan _now;

    [Fact]
    public void A_worker_gets_a_unit_for_each_thread_and_nothing_unasked()
    {
        Assert.Empty(Tell(Stage("job", 100)));
        Assert.Equal([0, 1, 2], Assigned(Tell(new WorkRequested(A, 3, []))).Select(unit => unit.First));
        Assert.Empty(Tell(new Tick()));
    }

    [Fact]
    public void Units_grow_to_a_quarter_of_a_second_and_shrink_at_the_end()
    {
        var sizes = RunOnOneThread(count: int.MaxValue, Stage("job", 3000)).Select(unit => unit.Count).ToList();
        Assert.Equal([1, 4, 16, 64], sizes.Distinct().Take(4));
        Assert.Equal(250, sizes.Max(), tolerance: 1.0);
        Assert.InRange(sizes[^2], 1, 20);
        Assert.Equal(3000, sizes.Sum());
    }

    [Theory]
    [InlineData(8, 200_000, 250)]
    [InlineData(1000, 200_000, 2000)]
    [InlineData(1000, 100, 1000)]
    [InlineData(100_000, 200_000, 8000)]
    public void Units_are_longer_where_their_results_would_flood_the_coordinator(int threads, int bytes, long expected)
    {
        var sizer = new UnitSizer(new SchedulerOptions());
        sizer.Observe(blocks: 4000, seconds: 4, bytes);
        Assert.Equal(expected, sizer.NextSize(blocksLeft: 1L << 40, threads));
    }

    [Theory]
    [InlineData(200_000, 667)]
    [InlineData(100, 20)]
    public void The_last_units_stay_long_only_where_short_ones_have_large_results_too(int bytesOfOneBlock, long expected)
    {
        var sizer = new UnitSizer(new SchedulerOptions());
        sizer.Observe(blocks: 1, seconds: 0.001, bytesOfOneBlock);
        sizer.Observe(blocks: 4_000_000, seconds: 4000, bytes: 200_000);
        Assert.Equal(expected, sizer.NextSize(blocksLeft: 10_000, threads: 1000), tolerance: 1.0);
    }

    [Fact]
    public void Many_short_units_vouch_for_a_long_one()
    {
        var sizer = new UnitSizer(new SchedulerOptions());
        for (var unit = 0; unit < 100; unit++)
            sizer.Observe(blocks: 1, seconds: 0.001, bytes: 8);
        Assert.Equal(100, sizer.NextSize(blocksLeft: 1L << 40, threads: 100));
    }

    [Fact]
    public void Results_are_merged_in_block_order_and_once()
    {
        Tell(Stage("job", 2));
        var units = Assigned(Tell(new WorkRequested(A, 2, [])));
        Assert.IsType<NoteFinished>(Assert.Single(Tell(Finished(A, units[1]))));
        Assert.Empty(Tell(Finished(A, units[1])));
        Assert.Equal(units, Tell(Finished(A, units[0])).OfType<Merge>().Select(merge => merge.Unit));
    }

    [Fact]
    public void A_silent_worker_loses_its_unit_and_is_told_so_when_it_wakes()
    {
        var unit = StartOn(A);
        var later = Pass(seconds: 6, new WorkRequested(B, 1, []));
        Assert.Contains(new ForgetWorker(A, LossCause.Silent, 1), later);
        Assert.Contains(new Assign(B, unit), later);
        Assert.Equal([new Revoke(A, unit)], Tell(new WorkRequested(A, 1, [unit])));
    }

    [Fact]
    public void A_lease_lasts_while_it_is_renewed_and_no_longer()
    {
        var unit = StartOn(A);
        Assert.Empty(Pass(seconds: 60, new WorkRequested(A, 1, [unit])));
        var lapsed = Pass(seconds: 6, new WorkRequested(A, 1, []));
        Assert.Equal(65, Assert.IsType<NoteWasted>(lapsed[0]).Seconds, tolerance: 0.2);
        Assert.Equal([new NoteRetry("job", A, LossCause.LeaseExpired, 1), new Assign(A, unit)], lapsed[1..]);
    }

    [Fact]
    public void The_coordinators_own_pause_costs_no_worker_its_units()
    {
        StartOn(A);
        _now += TimeSpan.FromMinutes(5);
        Assert.Empty(Tell(new Tick()));
    }

    [Fact]
    public void The_tail_is_run_twice_and_the_slower_copy_is_stopped()
    {
        var slow = StartOn(A, blocks: 2);
        Tell(Finished(B, Assigned(Tell(new WorkRequested(B, 1, []))).Single()));
        Assert.Contains(new Assign(B, slow), Pass(seconds: 0.5, new WorkRequested(A, 1, [slow])));
        Assert.Contains(new Revoke(A, slow), Tell(Finished(B, slow)));
    }

    [Theory]
    [InlineData(false, 4)]
    [InlineData(true, 100)]
    public void Crashes_count_against_a_unit_and_graceful_exits_do_not(bool graceful, int workersTried)
    {
        Tell(Stage("job", 1));
        var tried = Enumerable.Range(0, 100).Select(i => new WorkerId($"{i}")).Count(worker =>
        {
            var got = Assigned(Tell(new WorkRequested(worker, 1, [])));
            Tell(new WorkerLost(worker, graceful));
            return got.Count == 1;
        });
        Assert.Equal(workersTried, tried);
    }

    [Fact]
    public void Workers_that_are_dead_but_not_yet_missed_cannot_condemn_a_unit()
    {
        var workers = Enumerable.Range(0, 20).Select(i => new WorkerId($"{i}")).ToList();
        workers.ForEach(worker => Tell(new WorkRequested(worker, 1, [])));
        var unit = Assigned(Tell(Stage("job", 1))).Single();
        workers.ForEach(worker => Assert.Empty(Tell(new WorkerLost(worker, LeftGracefully: false)).OfType<GiveUp>()));
        Assert.Equal([new Assign(A, unit)], Tell(new WorkRequested(A, 1, [])));
    }

    [Fact]
    public void Closing_a_job_takes_its_units_back_and_gives_their_threads_to_others()
    {
        var unit = StartOn(A);
        Tell(Stage("other", 1));
        Assert.Equal([new Revoke(A, unit), new Assign(A, unit with { Job = "other" })], Tell(new JobClosed("job")));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(2, 4)]
    [InlineData(-1, 0.5)]
    public void A_newcomer_shares_at_once_by_priority_however_long_the_other_has_run(int priority, double ratio)
    {
        var held = RunOnOneThread(count: 2000, Stage("campaign", long.MaxValue))[^1];
        var units = RunOnOneThread(count: 600, Stage("newcomer", long.MaxValue, priority), held);
        long Blocks(string job) => units.Where(unit => unit.Job == job).Sum(unit => unit.Count);
        Assert.Contains(units[..3], unit => unit.Job == "newcomer");
        Assert.Equal(ratio, (double)Blocks("newcomer") / Blocks("campaign"), 0.05 * ratio);
    }

    [Fact]
    public void Small_jobs_finish_in_turn_and_a_long_one_holds_up_none_of_them()
    {
        Tell(Stage("long", long.MaxValue));
        for (var job = 0; job < 100; job++)
            Tell(Stage($"{job}", 1000));
        var (ended, begun) = (new List<int>(), new HashSet<string>());
        var held = new Queue<Unit>(Assigned(Tell(new WorkRequested(A, 1, []))));
        while (ended.Count < 100 && held.Dequeue() is var unit)
        {
            var said = Tell(Finished(A, unit));
            begun.Add(unit.Job);
            ended.AddRange(said.OfType<Merge>().Where(merge => merge.EndsStage)
                .Select(merge => int.Parse(merge.Unit.Job, provider: null)));
            Assert.InRange(begun.Count - ended.Count, 1, 6);
            Assigned(said).ForEach(held.Enqueue);
        }

        Assert.All(ended.Index(), job => Assert.InRange(job.Item - job.Index, -4, 4));
    }

    [Fact]
    public void A_campaign_is_asked_for_work_once_until_it_answers_and_its_earliest_track_goes_first()
    {
        Tell(new WorkRequested(A, 1, []));
        Assert.Equal([new WantWork("job", Units: 3, Threads: 1)], Tell(new WorkOffered("job", 0, HasMore: true)));
        var first = Assigned(Tell(Stage("job", 1) with { Track = 1 })).Single();
        Assert.Empty(
            (Instruction[])[.. Tell(Stage("job", 1) with { Track = 3 }), .. Tell(Stage("job", 1) with { Track = 2 })]);
        Assert.Empty(Tell(new WorkOffered("job", 0, HasMore: true)));

        var said = Tell(Finished(A, first));
        Assert.Equal((2, 1), (Assigned(said).Single().Track, said.OfType<WantWork>().Single().Units));
    }

    [Fact]
    public void Results_cannot_pile_up_without_limit_behind_one_stuck_unit()
    {
        _scheduler = new Scheduler(Trusting with { MaxWaitingBytes = 10_000, WaitingBytesPerThread = 0 }, new());
        StartOn(A, blocks: long.MaxValue);
        var (finished, next) = (0, Assigned(Tell(new WorkRequested(B, 1, []))));
        for (; next.Count > 0 && finished < 1000; finished++)
            next = Assigned(Tell(new UnitFinished(B, next[0], 1, new byte[800])));
        Assert.Equal(10, finished);
    }

    private static StageOpened Stage(string job, long blocks, int priority = 0) => new(job, Stage: 0, blocks, Done: 0, priority);

    private static UnitFinished Finished(WorkerId worker, Unit unit) => new(worker, unit, Seconds: unit.Count / 1000.0, []);

    private static List<Unit> Assigned(IEnumerable<Instruction> instructions) => [.. instructions.OfType<Assign>().Select(assign => assign.Unit)];

    private IReadOnlyList<Instruction> Tell(SchedulerEvent e) => _scheduler.Handle(e, _now);

    private Unit StartOn(WorkerId worker, long blocks = 1)
    {
        Tell(Stage("job", blocks));
        return Assigned(Tell(new WorkRequested(worker, 1, []))).Single();
    }

    /// <summary>Lets time pass, with a tick and the same request every tenth of a second.</summary>
    private List<Instruction> Pass(double seconds, WorkRequested request)
    {
        var instructions = new List<Instruction>();
        for (var i = 0; i < seconds * 10; i++)
        {
            _now += TimeSpan.FromSeconds(0.1);
            instructions.AddRange([.. Tell(request), .. Tell(new Tick())]);
        }

        return instructions;
    }

    /// <summary>Opens a stage and finishes units, at a millisecond a block, until so many were assigned. The last is left unfinished.</summary>
    private List<Unit> RunOnOneThread(int count, StageOpened stage, Unit? held = null)
    {
        Tell(stage);
        var units = held is { } unit ? [unit] : Assigned(Tell(new WorkRequested(A, 1, [])));
        for (var i = 0; i < units.Count && i < count; i++)
            units.AddRange(Assigned(Tell(Finished(A, units[i]))));
        return units;
    }
}
