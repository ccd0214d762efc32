using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Estimators;

/// <summary>Named columns of one length, simulated or observed.</summary>
internal sealed record Sample(IReadOnlyList<string> Names, double[][] Columns)
{
    /// <summary>The table <c>sample</c>, whose first column numbers the rows from 1.</summary>
    public Table Describe()
    {
        var table = new Table("sample", [Names.Contains("t") ? "time" : "t", .. Names]);
        for (var row = 0; row < Columns[0].Length; row++)
            table.Add([row + 1, .. Columns.Select(column => (Datum)column[row])]);
        return table;
    }
}

/// <summary>Samples that each have their own columns, for estimators that take one after another.</summary>
/// <param name="firstReplication">The number of the first.</param>
/// <param name="samples">Null where one could not be drawn.</param>
/// <param name="whyMissing">The cause of those.</param>
internal sealed class SampleList(long firstReplication, IReadOnlyList<Sample?> samples, string whyMissing) : ISamples
{
    public Sample? this[int sample] => samples[sample];

    /// <summary>The key of any random numbers that an estimator draws for this sample.</summary>
    public long ReplicationOf(int sample) => firstReplication + sample;

    public string? WhyMissing(int sample) => samples[sample] is null ? whyMissing : null;

    public Table Describe(int sample) => samples[sample]!.Describe();
}
