using ClusterEstimation.Reports;

namespace ClusterEstimation.SystemTests.Reports;

/// <summary>Three campaigns as a paper would have them, each with the name of its main figure.</summary>
internal static class PaperJobs
{
    private static readonly Lock Once = new();
    private static List<(string Figure, Report Report)> _reports;

    public static List<(string Figure, Report Report)> Reports()
    {
        var cities = Needs.SharedFile("data/bubbles-case-shiller-sa-2014.csv");
        var commodities = Needs.SharedFile("data/commodity-CMO-Historical-Data-Annual.xlsx");
        static Report Run(string job) => Examples.Run(Written.Job(job)).Under();
        lock (Once)
        {
            return _reports ??=
            [
                ("rejection_rate_by_setting", Examples.Run(Examples.Job("classics/few-clusters.yaml", "replications=2000")).Under()),
                ("episodes_by_series", Run($"{{method: bubbles.gsadf, draws: 199, data: {{file: '{cities}', column: '*'}}}}")),
                ("estimates_by_setting", Run(
                    $"{{method: storage.fit, data: {{file: '{commodities}', sheet: Annual Prices (Real), column: '*', bridge: linear}}}}")),
            ];
        }
    }
}
