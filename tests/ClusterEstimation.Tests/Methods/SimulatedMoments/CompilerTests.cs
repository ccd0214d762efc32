using System.Globalization;
using ClusterEstimation.Methods.SimulatedMoments;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Models.Compiling;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using CsCheck;

namespace ClusterEstimation.Tests.Methods.SimulatedMoments;

public class CompilerTests
{
    private const double Parameter = 0.7;

    private static readonly int[] Widths = [128, 256, 512];
    private static readonly double[] Inputs = [0, -0.0, 1, -1, 0.3, -2.5, 7, 1e-310, 1e300, double.PositiveInfinity, double.NaN];

    private static readonly (string Format, Func<double, double, double, double> Value)[] Operations =
    [
        ("({0} + {1})", (a, b, _) => a + b), ("({0} - {1})", (a, b, _) => a - b), ("({0} * {1})", (a, b, _) => a * b), ("({0} / {1})", (a, b, _) => a / b),
        ("(-{0})", (a, _, _) => -a), ("abs({0})", (a, _, _) => Math.Abs(a)), ("sqrt({0})", (a, _, _) => Math.Sqrt(a)),
        ("exp({0})", (a, _, _) => PortableMath.Exp(a)), ("log({0})", (a, _, _) => PortableMath.Log(a)),
        ("({0}^3)", (a, _, _) => a * a * a), ("({0}^-2)", (a, _, _) => 1 / (a * a)),
        ("({0}^({1} * p))", (a, b, _) => b * Parameter == 0 && !double.IsNaN(a) ? 1 : PortableMath.Exp(b * Parameter * PortableMath.Log(a))),
        ("min({0}, {1})", (a, b, _) => Unless(a, b, b < a ? b : a)), ("max({0}, {1})", (a, b, _) => Unless(a, b, b > a ? b : a)),
        ("({0} < {1})", (a, b, _) => Unless(a, b, a < b ? 1 : 0)), ("({0} >= {1})", (a, b, _) => Unless(a, b, a >= b ? 1 : 0)),
        ("({0} != {1})", (a, b, _) => Unless(a, b, a != b ? 1 : 0)), ("if({0}, {1}, {2})", (a, b, c) => Unless(a, a, a != 0 ? b : c)),
    ];

    private static readonly Expression[] Leaves =
    [
        new("u", x => x[0]), new("v", x => x[1]), new("u(-1)", x => x[2]), new("v(+1)", x => x[3]), new("p", _ => Parameter), new("0", _ => 0),
        new("1.5", _ => 1.5),
    ];

    [Fact]
    public void Compiled_code_gives_the_bits_of_a_plain_interpreter_at_every_width() => Expressions(depth: 4).Array[1, 6].ForAll(expressions =>
    {
        var moments = expressions.Select((one, i) => $"'{one.Text} * (u - {i})'");
        var model = MarkovModel.Parse($"{{parameters: {{p: {{start: {Parameter}}}}}, equations: [u = p, v = p], observed: [u, v], " +
            $"moments: [{string.Join(", ", moments)}]}}").Conditions;
        foreach (var bits in Widths)
            Assert.True(LaneWidth.At(bits, new Comparison(model, expressions)) > 0);
    });

    [Theory]
    [InlineData("-2^2", -4)]
    [InlineData("2^3^2", 512)]
    [InlineData("2**-1", 0.5)]
    [InlineData("(-2)^3", -8)]
    [InlineData("8 / 4 / 2 - 3 - 1", -3)]
    [InlineData("1 + 2 * 3 < 8", 1)]
    [InlineData("max(1, .5e1, 2) + 0^0", 6)]
    public void Operators_bind_as_in_mathematics(string text, double expected) =>
        Assert.Equal(expected, Written.Run($"{{method: sme.simulate, sample_size: 1, model: {{equations: ['y = {text}'], observed: y}}}}")
            .Table("sample").Numbers("y")[0]);

    /// <summary>Lengths, lags and burn-ins fall on either side of the chunks' edges, and paths of the panels'.</summary>
    [Fact]
    public void Simulated_moments_equal_those_of_a_plain_loop() =>
        Gen.Select(Gen.Int[1, 40], Gen.Int[0, 70], Gen.Int[1, 90], Gen.Int[1, 5], Gen.Int[1, 45], Gen.Bool).ForAll(
            one =>
            {
                var (count, burn, rows, substeps, lag, averages) = one;
                var model = MarkovModel.Parse($$"""
                    substeps: {{substeps}}
                    aggregate: {y: {{(averages ? "average" : "last")}}, h: sum}
                    shocks: {e: normal, w: uniform}
                    initial: {h: 2}
                    equations: [h = 0.5 * h(-2) + e + e(-1), y = h * w + time]
                    observed: [y]
                    moments: [y(1) * y(-{{lag}}), {data: y, simulated: h}]
                    """).Conditions;
                var (paths, stream) = (new Paths(count, burn, rows + lag + 1), new RandomStream(rows, RandomPurpose.Shocks));
                var expected = Enumerable.Range(0, count).Select(path => PlainSums(paths, substeps, lag, averages, stream with { Draw = path })).ToArray();
                foreach (var simulator in Widths.Select(bits => MomentSimulator.For(model, paths, isReused: bits == 256, bits)))
                {
                    simulator.Use(stream);
                    Assert.Equal(expected, simulator.Sums(model.Process.Hoisted([]), default));
                    Assert.Equal(
                        expected.Select(sums => sums[0]),
                        simulator.Rows(model.Process.Hoisted([]), default).Select(all => all.Chunk(2).Sum(row => row[0])));
                }
            },
            cases: 60);

    [Theory]
    [InlineData("ar1")]
    [InlineData("ma1")]
    [InlineData("sv")]
    [InlineData("brock")]
    [InlineData("{base: ckls, aggregate: average}")]
    [InlineData("{base: ar1, detrend: y, equations: ['y = (mu + 2) / (2 + y(-2)^2) - rho * min(y(-1), sigma) + log(1 + sigma^2) * e']}")]
    [InlineData("{base: ar1, parameters: {nu: {start: 7}}, shocks: {e: t(nu)}}")]
    [InlineData("{base: het, initial: {z: xi}, burn: 0, equations: ['z = -xi + rho * z(-1) + e + sigma * max(z(-1), 0)^(0.3 + gamma)']}")]
    public void Exact_derivatives_equal_central_differences(string text)
    {
        var model = MarkovModel.Parse(text).Conditions;
        var (design, stream) = (new FitDesign(model, new SmeStudyFit { Ratio = 3 }, 60), new RandomStream(1, RandomPurpose.Data));
        var sample = OnePath.For(model.Process, 10, 60).Draw(model.Process.Hoisted(model.Process.Start), stream, default);
        MomentGaps Loaded() => new MomentGaps(design).Load(sample, stream with { Purpose = RandomPurpose.Shocks });
        var (plain, (gaps, slopes)) = (Loaded(), Loaded().WithSlopes(model.Process.Start, default));
        Assert.Equal(plain.At(model.Process.Start, default), gaps);
        for (var i = 0; i < model.Process.Start.Length; i++)
        {
            double[] Moved(double by) => [.. model.Process.Start.Select((value, k) => k == i ? value + by : value)];
            var expected = (plain.At(Moved(1e-7), default) - plain.At(Moved(-1e-7), default)) / 2e-7;
            Assert.InRange((slopes.Column(i) - expected).L2Norm(), 0, 1e-5 * expected.L2Norm());
        }
    }

    private static double Unless(double a, double b, double value) => double.IsNaN(a) || double.IsNaN(b) ? double.NaN : value;

    private static Gen<Expression> Expressions(int depth) => depth == 0
        ? Property.OneOf(Leaves)
        : Gen.Select(Property.OneOf(Operations), Expressions(depth - 1), Expressions(Math.Max(0, depth - 2)), Expressions(0), (operation, a, b, c) =>
            new Expression(
                string.Format(CultureInfo.InvariantCulture, operation.Format, a.Text, b.Text, c.Text), x => operation.Value(a.At(x), b.At(x), c.At(x))));

    private static double[] PlainSums(Paths paths, int substeps, int lag, bool averages, RandomStream stream)
    {
        var steps = (paths.Burn + paths.Length) * substeps;
        var (e, w, h, y) = (new double[steps], new double[steps], new double[steps], new double[steps]);
        stream.FillNormal(e);
        (stream with { Channel = 1 }).FillUniform(w);
        for (var t = 0; t < steps; t++)
        {
            h[t] = (0.5 * (t < 2 ? 2 : h[t - 2])) + e[t] + (t < 1 ? 0 : e[t - 1]);
            y[t] = (h[t] * w[t]) + (((t + 1.0) / substeps) - paths.Burn);
        }

        double[] Periods(double[] values, Func<IEnumerable<double>, double> fromLast) =>
            [.. values.Chunk(substeps).Skip(paths.Burn).Select(period => fromLast(Enumerable.Reverse(period)))];
        var (observed, latent) = (Periods(y, all => averages ? all.Sum() / substeps : all.First()), Periods(h, all => all.Sum()));
        var dates = Enumerable.Range(lag, paths.Length - lag - 1).ToList();
        return [dates.Sum(t => observed[t + 1] * observed[t - lag]), dates.Sum(t => latent[t])];
    }

    private sealed record Expression(string Text, Func<double[], double> At);

    /// <summary>Runs the moments along a tape of awkward numbers, and counts the cells compared.</summary>
    private sealed record Comparison(MomentConditions Model, Expression[] Expressions) : ILaneWork<int>
    {
        public int With<TLane>()
            where TLane : unmanaged, ILane<TLane>
        {
            var rows = Inputs.Length * Inputs.Length;
            double Input(int row, int column) => Inputs[(column == 0 ? row : row / Inputs.Length) % Inputs.Length];
            TLane[] tape = [.. Enumerable.Range(0, 2 * (rows + 2)).Select(cell => TLane.Of(Input(cell / 2, cell % 2)))];
            var output = new TLane[rows * Expressions.Length];
            new RowProgram<TLane>(Model.Process.Graph, Model.SimulatedTerms, groups: 1, inputWidth: 2, leaf => (Area.Input, leaf.A, leaf.B))
                .Run(tape, 1, output, 0, rows, Model.Process.Hoisted([Parameter]));
            foreach (var (cell, lanes) in output.Index())
            {
                var (t, i) = ((cell / Expressions.Length) + 1, cell % Expressions.Length);
                var expected = Expressions[i].At([Input(t, 0), Input(t, 1), Input(t - 1, 0), Input(t + 1, 1)]) * (Input(t, 0) - i);
                Assert.True(expected.Equals(lanes[TLane.Count - 1]), $"{Expressions[i].Text} in row {t} is {lanes[TLane.Count - 1]}, not {expected}.");
            }

            return output.Length;
        }
    }
}
