using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Tests.Methods.SimulatedMoments;

internal static class Fits
{
    public const string NoExtras = "points: 0, diagnostics: false, profile_points: 0";
    public const string Quick = $"{NoExtras}, intervals: wald";

    /// <summary>Fits the reference sample, an AR(1).</summary>
    public static Result OfSample(string settings) => Written.Run(SampleJob(settings));

    public static string SampleJob(string settings) => $"{{method: sme.fit, data: {{file: '{Fixture.Path("sme-sample.csv")}', column: y}}, {settings}}}";

    public static string Failure(string settings) => Assert.Throws<JobFailedException>(() => OfSample(settings)).Message;

    /// <summary>Simulates a sample, and fits it from its file.</summary>
    public static Result OfSimulated(string simulation, string settings)
    {
        using var scratch = new Scratch();
        var sample = Written.Run($"{{method: sme.simulate, {simulation}}}").Table("sample");
        var file = scratch.Write("d.csv", string.Join('\n', [string.Join(',', sample.Columns), .. sample.Rows().Select(row => string.Join(',', row))]));
        return Written.Run($"{{method: sme.fit, seed: 2, data: {{file: '{file}'}}, {settings}}}");
    }

    public static double[] Estimates(this Result fit, string column = "estimate") => fit.Table("estimates").Numbers(column);

    public static double Check(this Result fit, string name) =>
        fit.Table("stability").Where(new Dictionary<string, string> { ["check"] = name }).Numbers("value").Single();
}
