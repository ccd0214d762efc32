using ClusterEstimation.Cluster.Star;

namespace ClusterEstimation.Tests.Cluster;

public class LeaderSearchTests
{
    private readonly LeaderSearch _search = new(new(), new Random(1));

    [Fact]
    public void Nodes_that_start_together_back_off_and_spread_out()
    {
        var tenths =
            Enumerable.Range(0, 1000).SelectMany(seed => Steps(new LeaderSearch(new(), new Random(seed)), until: 30))
            .Where(step => step.Seconds > 10).CountBy(step => (int)(10 * step.Seconds)).Select(tenth => tenth.Value)
            .ToList();

        // A greeting every two seconds from each.
        Assert.Equal(50, tenths.Average(), tolerance: 2);
        Assert.InRange(tenths.Max(), 50, 100);
    }

    [Fact]
    public void A_silent_leader_is_greeted_alone_at_first_and_then_with_the_others_until_the_node_gives_up()
    {
        _search.Welcomed(TimeSpan.Zero);
        Assert.All(Steps(_search, until: 20), step => Assert.Equal(
            step.Seconds switch { <= 6 => Greeting.Leader, <= 12 => Greeting.Everyone, _ => Greeting.GiveUp }, step.Greeting));
    }

    [Fact]
    public void A_node_waits_out_a_failover_on_the_connections_that_it_has()
    {
        _search.Welcomed(TimeSpan.Zero);
        _search.LeaderGone();
        foreach (var (seconds, greeting) in Steps(_search, until: 40))
            Assert.Equal(seconds <= 30 ? Greeting.Everyone : Greeting.GiveUp, greeting);
    }

    [Fact]
    public void A_node_that_was_suspended_does_not_blame_the_leader()
    {
        _search.Welcomed(TimeSpan.Zero);
        Assert.Equal(Greeting.Leader, _search.Step(TimeSpan.FromHours(1)).Greeting);
    }

    private static IEnumerable<(double Seconds, Greeting Greeting)> Steps(LeaderSearch search, double until)
    {
        for (var now = TimeSpan.Zero; now.TotalSeconds < until;)
        {
            var (greeting, next) = search.Step(now);
            yield return (now.TotalSeconds, greeting);
            now += next;
        }
    }
}
