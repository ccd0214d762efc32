using ClusterEstimation.Jobs;
using ClusterEstimation.Tests.Numerics;
using MathNet.Numerics.Distributions;
using static ClusterEstimation.Tests.Methods.Regression.Regressions;

namespace ClusterEstimation.Tests.Methods.Regression;

public class ProcessTests
{
    private static readonly Dictionary<string, Func<double, double>> Continuous = new()
    {
        ["uniform"] = x => x,
        ["logistic"] = x => 1 / (1 + Math.Exp(-x)),
        ["t(3)"] = x => StudentT.CDF(0, 1, 3, x),
        ["chi2(1)"] = x => ChiSquared.CDF(1, x),
        ["chi2(7)"] = x => ChiSquared.CDF(7, x),
        ["gamma(0.2)"] = x => Gamma.CDF(0.2, 1, x),
        ["gamma(40, 3)"] = x => Gamma.CDF(40, 1 / 3.0, x),
    };

    public static TheoryData<string> Laws => [.. Continuous.Keys];

    [Theory]
    [MemberData(nameof(Laws))]
    public void A_shock_follows_its_law(string law)
    {
        var counts = new long[50];
        foreach (var draw in Simulate($"sample_size: 50000, model: {{shocks: {{e: '{law}'}}}}").Numbers("e"))
            counts[(int)(counts.Length * Continuous[law](draw))]++;
        Frequencies.AssertFit(counts, [.. counts.Select(_ => 1.0 / counts.Length)]);
    }

    [Theory]
    [InlineData(0.4, 0, 3)]
    [InlineData(9.9, 3, 20)]
    [InlineData(10, 3, 20)]
    [InlineData(400, 350, 450)]
    public void A_count_follows_Poissons_law(double mean, int least, int most)
    {
        var counts = new long[most - least + 1];
        foreach (var draw in Simulate($"sample_size: 50000, model: {{equations: [y = poisson({mean} + 0 * time)]}}").Numbers("y"))
            counts[Math.Clamp((int)draw, least, most) - least]++;
        double UpTo(int count) => count < least ? 0 : count == most ? 1 : Poisson.CDF(mean, count);
        Frequencies.AssertFit(counts, [.. Enumerable.Range(least, counts.Length).Select(count => UpTo(count) - UpTo(count - 1))]);
    }

    [Fact]
    public void Two_draws_that_are_written_alike_are_independent()
    {
        var sample = Simulate("sample_size: 20000, model: {equations: ['y = bernoulli(0.3) + 2 * bernoulli(0.3)']}").Numbers("y");
        Frequencies.AssertFit([.. Enumerable.Range(0, 4).Select(y => (long)sample.Count(y))], [0.49, 0.21, 0.21, 0.09]);
    }

    [Theory]
    [InlineData("unit", new double[] { 1, 1, 2, 2, 2, 3, 3, 4, 4, 4 })]
    [InlineData("time", new double[] { 1, 2, 1, 2, 3, 1, 2, 1, 2, 3 })]
    [InlineData("units * sample_size", new double[] { 8, 8, 12, 12, 12, 8, 8, 12, 12, 12 })]
    [InlineData("unit > 2 and time == 1", new double[] { 0, 0, 0, 0, 0, 1, 0, 1, 0, 0 })]
    [InlineData("not unit > 1 or time == 3", new double[] { 1, 1, 0, 0, 1, 0, 0, 0, 0, 1 })]
    [InlineData("unit == 1 | unit == 2 & !(time < 3)", new double[] { 1, 1, 0, 0, 1, 0, 0, 0, 0, 0 })]
    [InlineData("floor(-unit / 2)", new double[] { -1, -1, -1, -1, -1, -2, -2, -2, -2, -2 })]
    [InlineData("y(-1) + unit", new double[] { 1, 2, 2, 4, 6, 3, 6, 4, 8, 12 })]
    public void A_row_knows_its_place(string expression, double[] expected) => Assert.Equal(
        expected, Simulate($"units: 4, sample_size: [2, 3], burn: 0, model: {{equations: ['y = {expression}']}}").Numbers("y"));

    [Fact]
    public void The_new_functions_are_compiled()
    {
        var sample = Simulate("model: {shocks: [e], equations: [p = normcdf(e), q = norminv(p), h = tanh(e)]}");
        foreach (var (row, e) in sample.Numbers("e").Index())
        {
            Assert.Equal(Normal.CDF(0, 1, e), sample.Numbers("p")[row], 1e-14);
            Assert.Equal(e, sample.Numbers("q")[row], 1e-12);
            Assert.Equal(Math.Tanh(e), sample.Numbers("h")[row], 1e-14);
        }
    }

    [Fact]
    public void A_users_own_name_hides_ours() => Assert.Equal(
        [7, 7], Simulate("sample_size: 2, model: {parameters: {units: 3, gamma: 2}, equations: [floor = gamma, y = units + 2 * floor]}").Numbers("y"));

    [Fact]
    public void Shocks_are_shared_as_declared_and_a_larger_design_keeps_them()
    {
        const string Model = "model: {shocks: {a: chi2(2) per unit, c: normal per time, e: normal}}";
        var (small, large) = (Simulate($"units: 3, sample_size: 4, {Model}"), Simulate($"units: 5, sample_size: 6, {Model}"));
        Assert.Equal((3, 4, 12), (small.Numbers("a").Distinct().Count(), small.Numbers("c").Distinct().Count(), small.Numbers("e").Distinct().Count()));
        Assert.Equal(3, small.Numbers("a").Zip(small.Numbers("unit")).Distinct().Count());
        Assert.Equal(4, small.Numbers("c").Zip(small.Numbers("time")).Distinct().Count());
        Assert.Equal(small.Rows(), large.Rows().Where(row => row[0].Number <= 3 && row[1].Number <= 4));
    }

    [Theory]
    [InlineData("initial: {y: e / sqrt(1 - 0.81)}, burn: 0", 1 / 0.19)]
    [InlineData("burn: 0", 1)]
    [InlineData("burn: 1", 1.81)]
    [InlineData("observed: [y]", 1 / 0.19)]
    public void The_first_row_has_the_variance_that_its_start_implies(string start, double variance)
    {
        var first = Simulate($"units: 10000, sample_size: 1, model: {{shocks: [e], equations: [y = 0.9 * y(-1) + e], {start}}}").Numbers("y");
        Near.Simulated(variance, (first.Average(y => y * y), variance * Math.Sqrt(2.0 / first.Length)));
    }

    [Theory]
    [InlineData("1", "", true)]
    [InlineData("0.99", "", true)]
    [InlineData("0.9", "", false)]
    [InlineData("1", "burn: 0", false)]
    public void A_burn_in_that_nobody_chose_must_not_show(string root, string burn, bool warns) => Assert.Equal(
        warns,
        Written.Run($"{{method: regression.simulate, model: {{shocks: [e], equations: [y = {root} * y(-1) + e]}}, {burn}}}")
            .Warns("start-not-forgotten"));

    [Fact]
    public void A_probability_out_of_range_is_not_clipped() => Assert.Contains(
        "y is not finite in row 11", Assert.Throws<JobFailedException>(() => Simulate("model: {equations: [y = bernoulli(time / 10)]}")).Message);

    [Theory]
    [InlineData("model: {shocks: {e: normal per firm}}", "expected 'per unit' or 'per time'")]
    [InlineData("model: {shocks: {e: bernoulli(2)}}", "the probability must be from 0 to 1, not 2")]
    [InlineData("model: {equations: ['x = 1:10']}", "unexpected ':'")]
    [InlineData("model: {shocks: [e], fixed: [x]}", "the model has no variable or shock 'x'")]
    [InlineData("model: {shocks: [e], parameters: {b: 1}}", "the parameter 'b' is never used")]
    [InlineData("model: {shocks: [e]}, parameters: {b: 1}", "parameters.b: the model has no such parameter")]
    [InlineData("model: {shocks: [e]}, units: 5, sample_size: [2, 3]", "must be a multiple of the 2 sizes")]
    [InlineData("model: {shocks: [e]}, units: 100000, sample_size: 101", "at most 10,000,000 rows")]
    public void A_mistake_is_named(string settings, string message) =>
        Assert.Contains(message, Written.Refusal($"{{method: regression.simulate, {settings}}}"));
}
