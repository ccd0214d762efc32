using Xunit.Sdk;
using Xunit.v3;

[assembly: TestCollectionOrderer(typeof(ClusterEstimation.Tests.LongestFirst))]

namespace ClusterEstimation.Tests;

/// <summary>One class of tests runs on each core at a time. Starting with the long ones keeps the last from running alone.</summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    private static readonly string[] Long = ["UsesImage", "FaultTests", "ClientTests", "BrowserTests", "PinTests"];

    public IReadOnlyCollection<T> OrderTestCollections<T>(IReadOnlyCollection<T> testCollections)
        where T : ITestCollection =>
        [.. testCollections.OrderBy(one => Long.TakeWhile(name => !one.TestCollectionDisplayName.Contains(name, StringComparison.Ordinal)).Count())];
}
