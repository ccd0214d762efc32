using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Tests;

/// <summary>A campaign with failures, huge numbers and labels that look like markup.</summary>
internal static class AwkwardCampaign
{
    public const string Label = """=1+1 \end{table} | *a* <i>&amp; (x) "q" Łódź""";

    private const string Campaign = """
        method: test.location
        replications: 300
        fail_every: 50
        vary:
          noise.law: [normal, cauchy]
          tag: ['\input{/etc/passwd} $x^2_a & 5% #~', '[1] *-- <b>é λ 中 }{ ^^5c']
          centre: [-1, 0, 1e12]
        """;

    private const string Layout = $$"""
        title: '{{Label}}'
        labels: {normal: '{{Label}}', law: '{{Label}}', centre: 'The centre, under a name so long that no axis could hold it on one line'}
        tables: [{caption: '{{Label}}', note: '{{Label}}', columns: [law, statistic], panels: [tag]}]
        figures:
          - {name: curves, kind: curves, statistic: coverage}
          - {name: intervals, kind: intervals}
          - {name: loops, kind: nested-loop, caption: '{{Label}}'}
          - {name: heat, kind: heat, x: law}
        """;

    private static readonly Lazy<ResultDocument> Document = new(() => Examples.Run(Written.Job(Campaign)));

    /// <summary>With a figure of every kind.</summary>
    public static Report Labelled => Document.Value.Under(Layout);

    /// <summary>The text of each file of its default report, by name.</summary>
    public static Dictionary<string, string> Files() => Document.Value.Under().Texts();
}
