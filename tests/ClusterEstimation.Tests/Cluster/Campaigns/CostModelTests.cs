using ClusterEstimation.Cluster.Running;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Tests.Cluster.Campaigns;

public class CostModelTests
{
    [Fact]
    public void Its_probes_alone_predict_a_time_that_is_a_power_of_a_size_times_a_factor()
    {
        Datum[][] designs =
        [
            .. from seed in Enumerable.Range(1, 20)
               from size in Enumerable.Range(1, 50)
               from estimator in (string[])["gmm", "ml"]
               select (Datum[])[seed, 20 * size * size, estimator],
        ];
        double Seconds(int design) =>
            1e-4 * Math.Pow(designs[design][1].Number.Value, 1.5) * (designs[design][2].Text == "ml" ? 30 : 1);
        var model = new CostModel(["seed", "sample_size", "estimator"], designs);
        Assert.Null(model.Predict(0));

        var probes = model.Probes().ToList();
        probes.ForEach(design => model.Observe(design, Seconds(design)));
        Assert.InRange(probes.Count, 3, 10);
        Assert.All(Enumerable.Range(0, designs.Length),
            design => Near.Relative(Seconds(design), model.Predict(design).Value, 0.05));
    }

    [Fact]
    public void A_design_that_was_cut_short_raises_the_prediction_of_its_like_but_never_lowers_it()
    {
        var model = new CostModel(["n", "seed"], [[10, 1], [10, 2], [1000, 1], [1000, 2]]);
        model.Observe(0, seconds: 1);
        model.ObserveAtLeast(1, seconds: 0.1);
        model.ObserveAtLeast(2, seconds: 50);
        Assert.Equal([1, 1, 50, 50], Enumerable.Range(0, 4).Select(design => Math.Round(model.Predict(design).Value)));
    }
}
