using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Methods;
using static ClusterEstimation.Cluster.Scheduling.Instruction;
using static ClusterEstimation.Cluster.Scheduling.SchedulerEvent;

namespace ClusterEstimation.Tests.Cluster.Scheduling;

/// <summary>Who may run a script.</summary>
public class FitnessTests
{
    private static readonly WorkerId A = new("a"), B = new("b");

    private readonly Scheduler _scheduler = new(new(), new());

    [Fact]
    public void Only_a_fit_worker_gets_units_and_loses_them_when_it_is_not()
    {
        Open("script");
        Assert.Empty(Tell(new WorkRequested(A, 1, []), new WorkRequested(B, 1, [])).OfType<Assign>());
        var first = Assert.Single(Tell(new FitnessFound(A, "script", IsFit: true)).OfType<Assign>());
        Assert.Equal(A, first.Worker);
        Assert.Equal(
            [new Assign(B, first.Unit)],
            Tell(new FitnessFound(A, "script", IsFit: false), new FitnessFound(B, "script", IsFit: true)).OfType<Assign>());
    }

    [Fact]
    public void Jobs_that_no_worker_fits_take_no_turn_from_others()
    {
        foreach (var job in Enumerable.Range(0, 2 * new SchedulerOptions().NewJobsAtOnce))
            Open($"script-{job}");
        var told = Tell(new WorkOffered("plain", Priority: 0, HasMore: true), new WorkRequested(A, 1, []));
        Assert.Equal("plain", Assert.Single(told.OfType<WantWork>()).Job);
        Assert.Equal("plain", Assert.Single(Tell(new StageOpened("plain", 0, Blocks: 9, Done: 0, Priority: 0)).OfType<Assign>()).Unit.Job);
    }

    [Fact]
    public void A_scripts_result_is_merged_without_a_second_opinion()
    {
        Open("script");
        var unit = Tell(new WorkRequested(A, 1, []), new WorkRequested(B, 1, []), new FitnessFound(A, "script", IsFit: true)).OfType<Assign>().Single().Unit;
        Assert.Single(Tell(new UnitFinished(A, unit, Seconds: 1, [1])).OfType<Merge>());
    }

    [Theory]
    [InlineData(true, true, false, true, null)]
    [InlineData(false, true, false, true, "the one that this job came through")]
    [InlineData(true, false, false, true, "that of leader")]
    [InlineData(true, true, true, true, "that of the worker a")]
    [InlineData(true, true, false, false, "--allow-scripts")]
    public void A_script_is_taken_only_behind_tokens_and_for_a_willing_worker(
        bool cameWithToken, bool leaderHasToken, bool workerIsOpen, bool workerIsWilling, string? refusal)
    {
        var workers = new ScriptRoster();
        workers.Add(new WorkRequest(A, 1, "", [], AllowsScripts: workerIsWilling, HasOpenDoor: workerIsOpen));
        var leader = new NodeContext("leader", BuiltInMethods.Catalogue, Log: null) { HasToken = leaderHasToken };
        var answer = Admission.WhyNoScripts(new SubmitJob("job", default, 0, CameWithToken: cameWithToken), leader, workers);
        Assert.Equal(refusal is null, answer is null);
        Assert.Contains(refusal ?? "", answer ?? "");
    }

    [Fact]
    public void A_worker_that_lacks_something_is_asked_again_later()
    {
        var workers = new ScriptRoster();
        workers.Add(new WorkRequest(A, 1, "", [], AllowsScripts: true));
        Assert.True(workers.ClaimQuestion(A, "job", TimeSpan.Zero));
        workers.Note(A, "job", "it has no scipy", TimeSpan.Zero);
        Assert.Contains("a cannot, since it has no scipy", workers.WhyWaiting("job"));
        Assert.False(workers.ClaimQuestion(A, "job", TimeSpan.FromSeconds(1)));
        Assert.True(workers.ClaimQuestion(A, "job", TimeSpan.FromMinutes(1)));
        workers.Note(A, "job", lack: null, TimeSpan.FromMinutes(1));
        Assert.Null(workers.WhyWaiting("job"));
        Assert.False(workers.ClaimQuestion(A, "job", TimeSpan.FromHours(1)));
    }

    private void Open(string job) => Tell(new ScriptsDeclared(job, Priority: 0), new StageOpened(job, 0, Blocks: 100, Done: 0, Priority: 0));

    private List<Instruction> Tell(params SchedulerEvent[] events) => [.. events.SelectMany(e => _scheduler.Handle(e, TimeSpan.Zero))];
}
