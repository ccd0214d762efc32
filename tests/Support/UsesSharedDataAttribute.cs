using System.Reflection;
using Xunit.v3;

namespace ClusterEstimation.Tests;

/// <summary>Marks a test that reads <c>../shared</c>. Without that folder it is skipped before it starts.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class UsesSharedDataAttribute : BeforeAfterTestAttribute, ITraitAttribute
{
    /// <summary><c>.ci/run</c> selects the tests by it.</summary>
    public IReadOnlyCollection<KeyValuePair<string, string>> GetTraits() => [new("Uses", "SharedData")];

    public override void Before(MethodInfo methodUnderTest, IXunitTest test) =>
        Assert.SkipUnless(Directory.Exists(Repository.Shared), "Needs the data in ../shared, which cannot be shipped.");
}
