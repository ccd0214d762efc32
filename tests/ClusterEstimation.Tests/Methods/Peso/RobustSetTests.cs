using ClusterEstimation.Jobs.Results;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Tests.Methods.Peso;

public class RobustSetTests
{
    private static readonly string[] Ends = ["lower", "upper"];

    /// <summary>Wald's interval is known to cover α about half of the time here.</summary>
    [Fact]
    public void With_polynomial_instruments_the_sets_cover_where_Wald_intervals_do_not()
    {
        var job = Pesos.Study + "replications: 100\ntruth: {delta: 0, c: 1}\nfit: {estimator: polynomial}";
        Assert.InRange(Written.Run(job).Statistic("coverage", "alpha").Value, 0.35, 0.7);
        var robust = Written.Run(job, "fit.anderson_rubin=true");
        Assert.All(["nu", "alpha", "beta"], name =>
            Assert.InRange(robust.Statistic("interval_coverage", name).Value, 0.91, 1));
    }

    /// <summary>With independent errors of one variance, Anderson and Rubin's own F is right too.</summary>
    [Fact]
    public void In_a_long_plain_sample_the_set_ends_where_the_textbook_F_is_critical()
    {
        using var scratch = new Scratch();
        var sample = Written.Run("{method: peso.simulate, delta: 0, c: 1, sample_size: 5000}");
        var (y, x) = (sample.Table("sample").Numbers("y"), sample.Table("sample").Numbers("x"));
        var (fit, rows) = (Written.Run(Pesos.Job(scratch, sample), "draws=0"), y.Length - 2);
        var instruments = Matrix<double>.Build.Dense(rows, 3, (t, column) => column == 0 ? 1 : x[t + 2 - column]);
        foreach (var alpha in Ends.Select(end => fit.Of("alpha", end)))
        {
            var left = Vector<double>.Build.Dense(rows, t => y[t + 1] - (alpha * y[t + 2]));
            double Squares(Matrix<double> z) => Math.Pow((left - (z * z.QR().Solve(left))).L2Norm(), 2);
            var f = (rows - 3) * ((Squares(instruments.RemoveColumn(2)) / Squares(instruments)) - 1);
            Near.Relative(1.96, Math.Sqrt(f), 0.05);
        }

        // The instrument is strong, so the other sets are nearly Wald's.
        foreach (var (name, end) in from name in (string[])["nu", "beta"] from end in Ends select (name, end))
            Assert.Equal(fit.Of(name, $"wald_{end}"), fit.Of(name, end), 0.3 * fit.Of(name, "se"));
    }

    [Fact]
    public void An_irrelevant_instrument_bounds_nothing()
    {
        using var scratch = new Scratch();
        var job = Pesos.Job(scratch, Written.Run("{method: peso.simulate, phi: [0.8], delta: 0, sigma_eps: 0.05}"));
        var fit = Written.Run(job);
        Assert.Contains("set-is-unbounded", fit.Codes());
        Assert.All(Ends, end => Assert.True(double.IsNaN(fit.Of("beta", end))));
        Assert.All(Ends, end => Assert.InRange(Written.Run(job, "restrict=true").Of("alpha", end), 0, 1));
    }

    [Fact]
    [UsesSharedData]
    public void A_sliver_that_the_restriction_leaves_is_not_taken_for_precision()
    {
        var file = Needs.SharedFile("data/peso-us-treasury-monthly.csv");
        var fit = Written.Run(
            $"{{method: peso.fit, data: {{file: '{file}', y: y, x: x, to: 1978-12}}, weights: hac, restrict: true}}");
        Assert.True(fit.Of("alpha") > fit.Of("alpha", "upper"));
        Assert.Contains("set-is-narrow", fit.Codes());
        Assert.Contains("estimate-outside-set", fit.Codes());
    }

    [Fact]
    public void A_verdict_names_its_null_and_a_peso_problem_voids_the_sets()
    {
        var fit = Written.Run(Pesos.Sample);
        Assert.Contains("rejects that y is linear in x and its lags", fit.Findings[1]);
        Assert.Contains("intervals-assume-no-shift", fit.Codes());
    }

    [Theory]
    [InlineData("estimator=linear")]
    [InlineData("estimator=polynomial weights=hac")]
    [InlineData("estimator=estimated_optimal search=true")]
    public void Changing_the_units_changes_nothing(string settings)
    {
        using var scratch = new Scratch();
        var sample = Written.Run("{method: peso.simulate, delta: 0, sigma_eps: 0.02, phi: [0.9, -0.5], sample_size: 200}");
        var (y, x) = (sample.Table("sample").Numbers("y"), sample.Table("sample").Numbers("x"));
        Result In(double unit) => Written.Run(Pesos.Job(scratch, y.Times(unit), x.Times(unit)), settings.Split(' '));
        var plain = In(1);
        foreach (var unit in (double[])[1e-8, 1e8])
        {
            var moved = In(unit);
            Assert.Equal(plain.Codes(), moved.Codes());
            foreach (var column in Ends.Append("estimate"))
            {
                Near.Relative(plain.Of("alpha", column), moved.Of("alpha", column), 1e-5);
                Near.Relative(plain.Of("beta", column), moved.Of("beta", column), 1e-5);
                Near.Relative(unit * plain.Of("nu", column), moved.Of("nu", column), 1e-5);
            }
        }
    }

    [Fact]
    public void The_search_takes_the_pair_with_the_least_criterion_as_if_it_were_known()
    {
        var searched = Written.Run(Pesos.Sample, "estimator=estimated_optimal", "search=true", "delta=0.5");
        var (table, c) = (searched.Table("search"), searched.Number("search_c"));
        var criteria = table.Numbers("criterion");
        Assert.Equal(criteria.Min(), criteria[Array.IndexOf(table.Numbers("c"), c)], 1e-4);
        var known = Written.Run(
            Pesos.Sample, "estimator=estimated_optimal", "delta=0.5", FormattableString.Invariant($"c={c}"));
        Assert.Equal(known.Of("alpha"), searched.Of("alpha"));
    }

    [Fact]
    public void Noise_whose_variance_triples_is_warned_of()
    {
        using var scratch = new Scratch();
        var y = Pesos.X.Zip(new Noise(1).WithBreak(Pesos.X.Length, factor: 3), (x, noise) => x + (0.02 * noise));
        Assert.Contains("residual-variance", Written.Run(Pesos.Job(scratch, y, Pesos.X)).Codes());
    }
}
