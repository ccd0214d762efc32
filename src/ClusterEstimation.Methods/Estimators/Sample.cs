using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Models.Simulation;

namespace ClusterEstimation.Methods.Estimators;

/// <summary>Named columns of one length, simulated or observed.</summary>
internal sealed record Sample(IReadOnlyList<string> Names, double[][] Columns)
{
    /// <summary>Null for one series.</summary>
    public Layout? Panel { get; init; }

    /// <summary>The table <c>sample</c>, which starts with each row's number, or with its unit and date.</summary>
    public Table Describe()
    {
        string[] places = Panel is null ? [Names.Contains("t") ? "time" : "t"] : [Names.Contains("unit") ? "unit_number" : "unit", "time"];
        var (table, layout) = (new Table("sample", [.. places, .. Names]), Panel ?? Layout.Balanced(1, Columns[0].Length));
        for (var unit = 0; unit < layout.Units; unit++)
        {
            for (var row = layout.Start(unit); row < layout.End(unit); row++)
            {
                Datum[] place = [unit + 1, layout.FirstDate(unit) + row - layout.Start(unit)];
                if (Array.Exists(Columns, column => !double.IsNaN(column[row])))
                    table.Add([.. place[^places.Length..], .. Columns.Select(column => column[row].OrMissing())]);
            }
        }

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
