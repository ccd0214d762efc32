using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Running;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Cluster.Working;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Tests.Cluster.Campaigns;

/// <summary>A job's run on one thread with no actor. The work is real, and its times are made up.</summary>
public class ProgressTests
{
    private readonly NodeContext _node = new("test", TestMethods.Catalogue, Journals.Quiet);

    [Fact]
    public async Task Progress_follows_the_cost_although_the_last_design_has_nearly_all_of_it()
    {
        double[] secondsPerBlock = [0.01, 0.01, 0.01, 0.01, 10];
        var job = Written.Job(
            "method: test.location\nreplications: 25000\nkeep: 5000\nvary: {noise.scale: [1, 2, 3, 4, 5]}");
        var total = 100 * secondsPerBlock.Sum();
        var steps =
            await RunAsync(job, (design, stage) => stage == 0 ? 0 : secondsPerBlock[design], blocksOfWhole: 100);
        Assert.All(steps, step => Assert.Equal(step.Spent / total, step.Outlook.Progress, tolerance: 0.01));
        Assert.All(steps.Where(step => step.Spent > 0.01 * total),
            step => Assert.Equal(total - step.Spent, step.Outlook.SecondsOfWork.Value, 0.01 * total));
    }

    [Fact]
    public async Task A_short_first_stage_is_not_taken_for_the_whole_job()
    {
        double[] secondsPerBlock = [0.1, 5, 1];
        var total = 40 * secondsPerBlock.Sum();
        var steps = await RunAsync(
            Written.Job("method: test.three-stages"), (_, stage) => secondsPerBlock[stage],
            secondsAfter: stage => 40 * secondsPerBlock.Skip(stage + 1).Sum());
        Assert.All(steps, step => Assert.Equal(step.Spent / total, step.Outlook.Progress, tolerance: 0.03));
    }

    private async Task<List<(double Spent, JobNews.Outlook Outlook)>> RunAsync(
        Job job, Func<int, int, double> secondsPerBlock, int blocksOfWhole = 0, Func<int, double> secondsAfter = null)
    {
        var (open, steps, spent) =
            (new SortedDictionary<int, JobNews.TrackOpened>(), new List<(double, JobNews.Outlook)>(), 0.0);
        var loader = new WorkLoader(_node.Catalogue, _node.Fetcher(null));
        void Hear(JobNews news)
        {
            if (news is JobNews.TrackOpened opened)
                open[opened.Track] = opened;
        }

        using var run = new JobRun("job", job, Resumption.Beginning(job, ""),
            new StoredJob("job", _ => Task.FromResult<byte[]>(null)), _node, Hear);
        while (!run.IsComplete)
        {
            run.Want(new Instruction.WantWork("job", Units: open.Count < 2 ? 1 : 0, Threads: 1));
            await run.OpenMoreAsync();
            var track = open.First().Value;
            var unit = new Unit("job", track.Stage, track.Done, 1, track.Track);
            var work = await loader.LoadAsync(new UnitAssignment(unit, track.Inputs), null);
            var (brief, design) = (work.Brief, work.Brief.Designs[0].Number);
            open[track.Track] = track with { Done = track.Done + 1 };
            if (track.Done + 1 == track.Blocks)
                open.Remove(track.Track);

            var seconds = brief.Errand == Errand.Stage ? secondsPerBlock(design, track.Stage)
                : double.IsFinite(brief.Seconds)
                ? brief.Designs.Sum(one => blocksOfWhole * secondsPerBlock(one.Number, 1))
                : 0;
            if (brief.Errand == Errand.Forecast || seconds > brief.Seconds)
            {
                run.End(new TrackEnd.Estimated(track.Track,
                    new DesignEstimate(design, secondsAfter?.Invoke(track.Stage) ?? seconds, 0, IsComplete: true)));
                continue;
            }

            var partial = new UnitRun(work with { Brief = brief with { Seconds = double.PositiveInfinity } },
                long.MaxValue, _ => { }).Run(unit, default);
            run.Merge(new Instruction.Merge(unit, partial, seconds, EndsStage: false));
            steps.Add((spent += seconds, run.Outlook()));
        }

        return steps;
    }
}
