namespace ClusterEstimation.Tests.Methods.Learning;

internal static class Panels
{
    public static string Sample { get; } = Job(Fixture.Path("learning-sample-panel.csv"), Fixture.Path("learning-sample-series.csv"));

    public static string Job(string panel, string series) => $"method: learning.fit\npanel: {{file: '{panel}'}}\nseries: {{file: '{series}'}}\ndraws: 19";
}
