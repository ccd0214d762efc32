using CsCheck;

namespace ClusterEstimation.Tests;

/// <summary>A test that would fail in place of skipping must fail on its author's machine too.</summary>
public class NeedsTests
{
    [Fact]
    public void Shared_data_are_refused_to_a_test_that_is_not_marked() =>
        Assert.Contains("[UsesSharedData]", Record.Exception(() => Needs.SharedFile("data")).Message);

    [Fact]
    public void A_need_is_refused_where_its_skip_would_be_swallowed()
    {
        Needs.That(true, "nothing");
        Assert.Contains("swallow", Record.Exception(() => Assert.All([1], _ => Needs.That(true, "nothing"))).Message);
        Assert.Contains("swallow", Record.Exception(() => Gen.Bool.ForAll(_ => Needs.That(true, "nothing"))).ToString());
    }
}
