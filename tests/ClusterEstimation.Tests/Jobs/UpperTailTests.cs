using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;
using CsCheck;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Tests.Jobs;

public class UpperTailTests
{
    [Fact]
    public void The_largest_draws_give_exact_quantiles_however_the_work_is_cut() =>
        Gen.Select(Gen.Int[1, 1500], Gen.Double[0.5, 0.999], Gen.Int[1, 200], Gen.Int[0, 2]).ForAll(one =>
        {
            var (count, p, cut, decimals) = one;
            var values = Array.ConvertAll(Normals(count, cut), value => Math.Round(value, decimals));
            Assert.Equal(values.QuantileCustom(p, QuantileDefinition.R7), Run(values, p, cut).Quantile, 1e-9);
        });

    [Fact]
    public void Floors_that_prove_too_high_are_given_up()
    {
        var (values, truth) = (Normals(5000, seed: 1), Normals(5000, seed: 1).QuantileCustom(0.95, QuantileDefinition.R7));
        var (shuffled, falling) = (Run(values, 0.95, cut: 100), Run([.. values.OrderDescending()], 0.95, cut: 100));
        Assert.Equal(["first draws", "draws"], shuffled.Stages);
        Assert.Equal(["first draws", "draws", "draws without floors"], falling.Stages);
        Assert.Equal([truth, truth], [shuffled.Quantile, falling.Quantile], (a, b) => Math.Abs(a - b) < 1e-12);
    }

    private static double[] Normals(int count, long seed)
    {
        var values = new double[count];
        new RandomStream(seed, RandomPurpose.Data).FillNormal(values);
        return values;
    }

    /// <summary>With a kernel that hides all that it may, and a checkpoint after every unit.</summary>
    private static (double Quantile, List<string> Stages) Run(double[] values, double p, int cut)
    {
        var plan = UpperTail.Draw(
            values.Length, [UpperTail.Needed(values.Length, p)], blockSize: 3,
            floors => (draw, row, _) => row[0] = values[draw] > floors[0] ? values[draw] : -1000);
        var stages = new List<string>();
        for (byte[] saved = null; plan.Stage is { } stage; plan = plan.After(saved), saved = null)
        {
            stages.Add(stage.Name);
            for (var first = 0; first < stage.Blocks; first += cut)
            {
                var reducer = stage.StartReducer();
                if (saved is not null)
                    reducer.Merge(saved);
                reducer.Merge(stage.Run(first, Math.Min(cut, stage.Blocks - first), default));
                saved = reducer.Save();
            }
        }

        return (plan.Value[0].Quantile(p), stages);
    }
}
