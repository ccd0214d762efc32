using ClusterEstimation.Cluster.Scheduling;
using static ClusterEstimation.Cluster.Scheduling.Instruction;
using static ClusterEstimation.Cluster.Scheduling.SchedulerEvent;

namespace ClusterEstimation.Tests.Cluster.Scheduling;

/// <summary>Units of one block, whose right result is empty.</summary>
public class AuditTests
{
    private static readonly WorkerId A = new("a"), B = new("b"), C = new("c");
    private static readonly byte[] Right = [], Wrong = [1];

    private readonly Scheduler _scheduler = new(new SchedulerOptions { MaxUnitBlocks = 1 }, new());
    private readonly List<Instruction> _said = [];

    [Fact]
    public void A_lone_worker_is_trusted()
    {
        Start(blocks: 300, A);
        RunAll();
        Assert.Equal((300, 0), (Said<Merge>().Count, Said<NoteChecked>().Count));
    }

    [Fact]
    public void A_new_workers_first_result_is_merged_only_once_another_agrees()
    {
        Start(blocks: 1, A, B);
        Finish(A, Right);
        Assert.Empty(Said<Merge>());
        Finish(B, Right);
        Assert.Equal((1, 1, 1), (Said<Merge>().Count, Said<NoteChecked>().Count, Said<NoteFinished>().Count));
    }

    [Fact]
    public void About_one_result_in_a_hundred_is_computed_twice()
    {
        Start(blocks: 10_000, A, B, C);
        RunAll();
        Assert.Equal(10_000, Said<Merge>().Count);
        Assert.InRange(Said<NoteChecked>().Count, 98, 103);
        Assert.Equal(10_000 + Said<NoteChecked>().Count, Said<Assign>().Count);
    }

    [Fact]
    public void A_sampled_unit_runs_on_both_workers_at_once_and_is_not_logged_as_slow()
    {
        Start(blocks: 1000, A, B, C);
        RunAll();
        var sampled = Said<Assign>().GroupBy(assign => assign.Unit).Where(copies => copies.Count() > 1).ToList();
        var ofConfirmedWorkers = sampled.FindAll(copies => copies.Key.First > 10);
        Assert.NotEmpty(ofConfirmedWorkers);
        Assert.All(
            ofConfirmedWorkers,
            copies => Assert.True(_said.IndexOf(copies.Last()) < _said.IndexOf(new NoteFinished(copies.Key, 1))));
        Assert.Empty(Said<NoteRetry>());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    public void Nothing_of_a_new_worker_that_is_wrong_is_merged(int threads)
    {
        Tell(new WorkRequested(A, threads, []));
        Start(blocks: 50, B, C);

        // Its last units end first, so the one that is checked first does not hold up the others.
        foreach (var unit in Held(A).AsEnumerable().Reverse())
            Tell(new UnitFinished(A, unit, 1, Wrong));
        RunAll(wrong: A);
        Assert.Equal(50, Said<Merge>().Count);
        Assert.All(Said<Merge>(), merge => Assert.Equal(Right, merge.Partial));
        Assert.All(Said<SetAside>(), aside => Assert.Equal((A, 0), (aside.Worker, aside.Jobs.Count)));
        Assert.Contains(Said<ForgetWorker>(), forget => (forget.Worker, forget.Cause) == (A, LossCause.SetAside));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void One_trial_decides_on_a_new_workers_results_in_all_tracks(bool isRight)
    {
        Tell(new WorkRequested(A, 8, []));
        for (var track = 0; track < 8; track++)
            Tell(new StageOpened("job", 0, Blocks: 1, 0, 0) { Track = track });
        Tell(new WorkRequested(B, 1, []));
        Tell(new WorkRequested(C, 1, []));
        Held(A).ForEach(unit => Tell(new UnitFinished(A, unit, 1, isRight ? Right : Wrong)));
        Assert.Empty(Said<Merge>());

        RunAll();
        Assert.Equal(Enumerable.Repeat(Right, 8), Said<Merge>().Select(merge => merge.Partial));
        Assert.Equal(isRight, Said<Assign>().Count == 9);
    }

    [Fact]
    public void A_worker_that_goes_wrong_later_taints_unfinished_jobs_and_those_that_ended_since_its_last_check()
    {
        void Run(string job, long blocks, WorkerId? wrong = null)
        {
            Tell(new StageOpened(job, 0, blocks, 0, 0));
            RunAll(wrong);
        }

        Start(blocks: 30, A, B, C);
        RunAll();
        Tell(new JobClosed("job"));
        Run("unfinished", 320);
        Run("ended", 9);
        Tell(new JobClosed("ended"));
        Run("last", 400, wrong: A);
        Assert.Equal(["ended", "last", "unfinished"], Assert.Single(Said<SetAside>()).Jobs.Order());
    }

    [Fact]
    public void A_wrong_worker_also_taints_the_jobs_that_it_may_have_served_before_it_joined()
    {
        Tell(new WorkRequested(A, 1, []));
        Tell(new PastRecalled(A, ["resumed"]));
        Start(blocks: 5, B, C);
        RunAll(wrong: A);
        Assert.Equal(["resumed"], Said<SetAside>()[0].Jobs);
    }

    [Fact]
    public void A_worker_that_dials_again_does_not_check_itself()
    {
        Start(blocks: 1, A, B);
        Finish(A, Wrong);
        Tell(new WorkerLost(A, LeftGracefully: false));
        Tell(new WorkRequested(A, 1, []));
        Tell(new UnitFinished(A, Held(B).Single(), 1, Wrong));
        Assert.Empty(Said<Merge>());
    }

    [Theory]
    [InlineData(new byte[0], "a")]
    [InlineData(new byte[] { 1 }, "b")]
    [InlineData(new byte[] { 2 }, null)]
    [InlineData(null, null)]
    public void The_coordinator_settles_a_dispute_between_the_only_two_workers(byte[]? own, string? wrong)
    {
        Start(blocks: 1, A, B);
        Finish(A, Wrong);
        Finish(B, Right);
        Tell(new Tick());
        Tell(new Tick());
        Tell(new UnitRefereed(Assert.Single(Said<Referee>()).Unit, own));
        Assert.Equal(wrong, Said<SetAside>().SingleOrDefault()?.Worker.Value);
        Assert.Equal(wrong is null ? (0, 1) : (1, 0), (Said<Merge>().Count, Said<GiveUpOnDispute>().Count));
    }

    [Fact]
    public void The_coordinator_is_asked_again_if_a_dispute_loses_a_party_and_gains_another()
    {
        Start(blocks: 2, A, B);
        foreach (var (worker, partial) in new[] { (A, Wrong), (B, Right), (A, Wrong), (B, Right) })
            Finish(worker, partial);
        Tell(new Tick());
        var disputed = Said<Referee>();
        disputed.ForEach(referee => Tell(new UnitRefereed(referee.Unit, Right)));

        Tell(new WorkRequested(C, 1, []));
        Finish(C, Wrong);
        Tell(new Tick());
        Assert.Equal([.. disputed, disputed[1]], Said<Referee>());
    }

    [Fact]
    public void Three_different_results_fail_the_job_and_blame_nobody()
    {
        Start(blocks: 1, A, B, C);
        Finish(A, [1]);
        Finish(B, [2]);
        Finish(C, [3]);
        Assert.Equal([A, B, C], Assert.Single(Said<GiveUpOnDispute>()).Workers);
        Assert.Empty(Said<SetAside>());
        Assert.False(_scheduler.Awaits(Said<GiveUpOnDispute>()[0].Unit));
    }

    [Fact]
    public void A_result_does_not_wait_for_a_checker_that_has_gone()
    {
        Start(blocks: 1, A, B);
        Finish(A, Right);
        Tell(new WorkerLost(B, LeftGracefully: true));
        Tell(new Tick());
        Assert.Single(Said<Merge>());
    }

    private void Tell(SchedulerEvent e) => _said.AddRange(_scheduler.Handle(e, TimeSpan.Zero));

    private List<T> Said<T>() => [.. _said.OfType<T>()];

    private List<Unit> Held(WorkerId worker) =>
        [.. _scheduler.Workers.Where(one => one.Id == worker).SelectMany(one => one.Leases.Keys)];

    private void Start(long blocks, params WorkerId[] workers)
    {
        foreach (var worker in workers)
            Tell(new WorkRequested(worker, 1, []));
        Tell(new StageOpened("job", 0, blocks, 0, 0));
    }

    private void Finish(WorkerId worker, byte[] partial) =>
        Tell(new UnitFinished(worker, Held(worker)[0], Seconds: 1, partial));

    /// <summary>The workers take turns until none holds a unit.</summary>
    private void RunAll(WorkerId? wrong = null)
    {
        while (_scheduler.Workers.Any(worker => worker.Leases.Count > 0))
        {
            foreach (var worker in new[] { A, B, C }.Where(worker => Held(worker).Count > 0))
                Finish(worker, worker == wrong ? Wrong : Right);
            Tell(new Tick());
        }
    }
}
