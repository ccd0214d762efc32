using System.Text;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Tests;

/// <summary>A campaign with failures, huge numbers and labels that look like markup.</summary>
internal static class AwkwardCampaign
{
    private const string Campaign = """
        method: test.location
        replications: 300
        fail_every: 50
        vary:
          noise.law: [normal, cauchy]
          tag: ['\input{/etc/passwd} $x^2_a & 5% #~', '[1] *-- <b>é λ 中 }{ ^^5c']
          centre: [-1, 0, 1e12]
        """;

    /// <summary>The text of each file of its report, by name.</summary>
    public static Dictionary<string, string> Files()
    {
        var document = Examples.Run(Written.Job(Campaign));
        return ReportFiles.For(document).ToDictionary(file => file.Name, file =>
        {
            using var stream = new MemoryStream();
            file.Write(stream);
            return Encoding.UTF8.GetString(stream.ToArray());
        });
    }
}
