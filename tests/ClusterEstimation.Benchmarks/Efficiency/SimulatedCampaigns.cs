using System.Diagnostics;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Running;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods;
using Serilog.Core;

namespace ClusterEstimation.Benchmarks.Efficiency;

/// <summary>
/// Campaigns of one design over seeds, each opened and recorded by the real <see cref="JobRun"/> at its real cost.
/// </summary>
internal sealed class SimulatedCampaigns(IReadOnlyList<Job> jobs, SimulatedCampaigns.Design design) : ISimulatedJobs
{
    private readonly NodeContext _node = new("benchmark", BuiltInMethods.Catalogue, new NodeLog(Logger.None));
    private readonly Dictionary<string, JobRun> _runs = [];
    private readonly Dictionary<(string Job, int Track), Brief> _briefs = [];

    public double Work => jobs.Sum(job => job.Designs.Count) * design.Seconds;

    public bool HaveEnded => _runs.Count > 0 && _runs.Values.All(run => run.IsComplete);

    public static Func<double, ISimulatedJobs> Measure(string workload)
    {
        var task = EfficiencyBenchmark.Load(workload).TaskOf(0);
        task.CreatePlan().RunInline();
        var clock = Stopwatch.StartNew();
        var record = task.Record(task.CreatePlan().RunInline());
        var design = new Design(clock.Elapsed.TotalSeconds, task.CreatePlan().Stage!.ExpectedBytes, record);
        Console.WriteLine(
            $"Measured for {workload}: a design takes {design.Seconds:F1} s, and gives {record.Size / 1e3:F0} kB.");

        Job Campaign(int[] designs) =>
            EfficiencyBenchmark.Load(
                workload, $"vary.seed={{from: 1, to: {designs.Length}, points: {designs.Length}}}");
        return seconds => new SimulatedCampaigns(
            [.. Enumerable.Range(0, (int)(seconds / design.Seconds)).Chunk(Variation.MaxDesigns).Select(Campaign)],
                design);
    }

    public void Start(Action<SchedulerEvent> tell)
    {
        foreach (var (id, job) in jobs.Select((job, number) => ($"{number}", job)))
        {
            var nothing = new StoredJob(id, _ => Task.FromResult<byte[]?>(null));
            _runs[id] = new JobRun(id, job, Resumption.Beginning(job, ""), nothing, _node, news => Pass(news, tell));
            _runs[id].Offer();
        }
    }

    // A worker judges a design once it has had a tenth of its limit.
    public (double, byte[]?, object?) Compute(Unit unit)
    {
        var brief = _briefs[(unit.Job, unit.Track)];
        if (design.Seconds > brief.Seconds)
        {
            var estimate =
                new DesignEstimate(brief.Designs[0].Number, design.Seconds, design.BytesOfStage, IsComplete: true);
            return (brief.Seconds / 10, null, new TrackEnd.Estimated(unit.Track, estimate));
        }

        List<DesignRecord> records = [.. brief.Designs.Select(one => design.Record with { Number = one.Number })];
        return (records.Count * design.Seconds, Bytes.Of(writer => DesignRecord.WriteAll(writer, records)), null);
    }

    public double Take(string job, object step)
    {
        var (run, clock) = (_runs[job], Stopwatch.StartNew());
        if (step is Instruction.Merge merge)
            run.Merge(merge);
        else if (step is Instruction.WantWork want)
            run.Want(want);
        else
            run.End((TrackEnd)step);
        run.OpenMoreAsync().GetAwaiter().GetResult();
        run.Offer();
        var seconds = clock.Elapsed.TotalSeconds;
        if (run.Log.UnsavedBytes > 4 << 20)
            run.Log.Confirm(run.PrepareWrite(default, isLast: false));
        return seconds;
    }

    private void Pass(JobNews news, Action<SchedulerEvent> tell)
    {
        if (news is JobNews.WorkOffered offered)
            tell(new SchedulerEvent.WorkOffered(news.Job, 0, offered.HasMore));
        if (news is not JobNews.TrackOpened opened)
            return;
        var brief = _briefs[(news.Job, opened.Track)] = Brief.Decode(_node.Shelf.Find(opened.Inputs)!);
        if (brief.Errand != Errand.Finish)
            throw new InvalidOperationException("A design was shared out in stages, which this does not simulate.");
        tell(new SchedulerEvent.StageOpened(news.Job, 0, Blocks: 1, Done: 0, 0)
        {
            Track = opened.Track,
            ExpectedSeconds = opened.ExpectedSeconds,
        });
    }

    internal sealed record Design(double Seconds, long BytesOfStage, DesignRecord Record);
}
