using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Scripts.Inputs;
using ClusterEstimation.Methods.Scripts.Interpreters;

namespace ClusterEstimation.Methods.Scripts;

/// <summary>Runs one replication of a script and no other, so that even one which always fails can be looked into.</summary>
internal static class ScriptReplay
{
    private const string OfSample = "sample.";

    /// <param name="settings">With its files read.</param>
    /// <param name="seed">The job's.</param>
    /// <param name="number">From 1.</param>
    /// <param name="cancellation">Stops it.</param>
    public static Result Run(ScriptStudySettings settings, long seed, long number, CancellationToken cancellation)
    {
        using var runner = new ScriptRunner(settings.TrialCalls(seed));
        var answer = runner.Alone(number - 1, detailed: true, cancellation);
        var outputs = new ScriptOutputs(
            settings.Outputs ?? (answer.HasFailed ? new FreeBlock("""{"all": "estimate"}""") : ScriptOutputs.Found([answer])));
        var layout = new StudyLayout(outputs.Quantities);
        var replication = new Replication(layout) { Sample = SampleIn(answer.Details) };
        replication.Start(number - 1);
        outputs.Write(answer, outputs.PlacesOf(answer.Labels, number - 1), replication);
        return Replay.Describe(layout, replication, findings: []);
    }

    /// <summary>The longest columns; null if the sample is no table.</summary>
    private static Table? SampleIn(Reply? reply)
    {
        var all = reply?.Lists.Where(list => list.Key.StartsWith(OfSample, StringComparison.Ordinal)).ToList() ?? [];
        var rows = all.Select(column => column.Value.Length).DefaultIfEmpty().Max();
        var columns = all.FindAll(column => column.Value.Length == rows);
        var table = new Table("sample", columns.Select(column => column.Key[OfSample.Length..]));
        for (var row = 0; row < rows; row++)
            table.Add([.. columns.Select(column => column.Value is double[] numbers ? numbers[row].OrMissing() : ((string[])column.Value)[row])]);
        return rows == 0 ? null : table;
    }
}
