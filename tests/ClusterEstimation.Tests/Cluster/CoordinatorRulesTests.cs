using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Wire;
using static ClusterEstimation.Cluster.Coordinating.TurnEvent;
using static ClusterEstimation.Cluster.Coordinating.TurnOrder;

namespace ClusterEstimation.Tests.Cluster;

/// <summary>The coordinator's pure classes, with no actor and no clock.</summary>
public class CoordinatorRulesTests
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    [Theory]
    [InlineData(10, 60, new long[] { 40 }, null, null)]
    [InlineData(11, 60, new long[0], null, ClusterProblem.Invalid)]
    [InlineData(0, 0, new long[0], null, ClusterProblem.Invalid)]
    [InlineData(0, JobLimits.MaxPackageBytes + 1, new long[0], null, ClusterProblem.Invalid)]
    [InlineData(0, 61, new long[] { 40 }, null, ClusterProblem.NotAccepting)]
    [InlineData(0, 1, new long[] { 1, 1 }, null, ClusterProblem.NotAccepting)]
    [InlineData(0, 1, new long[0], "it is down", ClusterProblem.NotAccepting)]
    public void A_job_is_admitted_up_to_each_limit(
        int priority, int bytes, long[] held, string? outage, ClusterProblem? expected)
    {
        var limits = new JobLimits { MaxUnfinishedJobs = 2, MaxUnfinishedBytes = 100 };
        Assert.Equal(
            expected, Admission.WhyNot(
                new SubmitJob("job", new BlobRef("", bytes), priority), held, outage, limits)?.Problem);
    }

    [Fact]
    public void Jobs_expire_ten_at_a_time_and_only_once_ended()
    {
        var now = DateTimeOffset.UnixEpoch;
        JobStatus EndedAgo(int seconds) => Journals.Job($"{seconds}") with { EndedAt = now - (seconds * Second) };
        JobStatus[] jobs = [Journals.Job("running"), .. Enumerable.Range(0, 30).Select(EndedAgo)];
        var retention = new Retention(5 * Second);
        Assert.Equal(Enumerable.Range(6, 10).Select(id => $"{id}"), retention.Expired(jobs, now));
        Assert.Empty(new Retention(null).Expired(jobs, now));

        retention.Begin("6");
        Assert.Empty(retention.Expired(jobs, now));
        retention.Finish("6");
        Assert.NotEmpty(retention.Expired(jobs, now));
    }

    [Fact]
    public void Suspects_take_turns_with_a_strike_stored_first_and_are_cleared_by_a_full_turn_of_progress()
    {
        var turns = new SuspectTurns(turnEvery: 2 * Second);
        void Expect(TurnEvent e, int seconds, params TurnOrder[] orders) =>
            Assert.Equal(orders, turns.Handle(e, seconds * Second));
        Expect(new Inherited(["a", "b", "clean"], new Dictionary<string, int> { ["a"] = 1, ["b"] = 2 }), 0);
        Assert.False(turns.Suspects("clean"));

        Expect(new StepReady("a", "resume", IsUrgent: true), 0, new RaiseStrikes("a", 2));
        Expect(new StepReady("b", "merge", IsUrgent: false), 0);
        Expect(new StrikeRaised("a"), 0, new Pass("a", "resume"), new Save("a"));
        Expect(new Tick(), 2);
        Expect(new Saved("a", Progressed: true), 2, new LowerStrikes("a", 1));
        Expect(new StrikeLowered("a", IsStored: true), 2, new RaiseStrikes("b", 3));
        Expect(new StrikeRaised("b"), 2, new Pass("b", "merge"), new Save("b"));
        Expect(new Saved("b", Progressed: true), 2, new LowerStrikes("b", 1));
        Assert.Equal((true, false), (turns.Suspects("a"), turns.Suspects("b")));
    }
}
