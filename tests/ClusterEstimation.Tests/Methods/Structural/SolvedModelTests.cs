using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Models.Solvers;
using ClusterEstimation.Numerics.Algebra;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using static ClusterEstimation.Tests.Methods.Structural.Structurals;

namespace ClusterEstimation.Tests.Methods.Structural;

/// <summary>Linear systems with leads, and roots.</summary>
public class SolvedModelTests
{
    private const string Keynesian = """
        method: sme.simulate
        sample_size: 5
        model:
          parameters: {phi: 1.5, rho_d: 0.8, habit: 0, index: 0, smooth: 0}
          shocks: [e_v, e_d, e_u]
          system:
            - x = (1 - habit) * x(1) + habit * x(-1) - (i - pi(1)) + d
            - pi = 0.99 * (1 - index) * pi(1) + index * pi(-1) + 0.1275 * x + u
            - i = smooth * i(-1) + (1 - smooth) * (phi * pi + 0.125 * x) + v
            - v = 0.5 * v(-1) + 0.25 * e_v
            - d = rho_d * d(-1) + 0.5 * e_d
            - u = 0.3 * u(-1) + 0.2 * e_u
          observed: [x]
        """;

    [Theory]
    [InlineData("base", "{}")]
    [InlineData("hybrid", "{habit: 0.4, index: 0.3, smooth: 0.7}")]
    public void The_solution_is_that_of_QZ(string name, string parameters)
    {
        var result = Written.Run(Keynesian, $"parameters={parameters}");
        string[] variables = ["x", "pi", "i", "v", "d", "u"];
        AssertSolution(Expected($"keynesian.{name}.P").Numbers(), result, variables, [.. variables.Select(one => $"{one}(-1)")]);
        AssertSolution(Expected($"keynesian.{name}.Q").Numbers(), result, variables, ["e_v", "e_d", "e_u"]);
    }

    [Fact]
    public void An_equation_need_not_have_a_variable_on_its_left()
    {
        var result = Simulate("system: [pi = pi(-1) + 0.5 * y(-1) + e, pi(1) = 0], observed: [y]");
        AssertSolution(Expected("keynesian.control_lag.P").Numbers(), result, ["pi", "y"], ["pi(-1)", "y(-1)"]);
        AssertSolution(Expected("keynesian.control_lag.Q").Numbers(), result, ["pi", "y"], ["e"]);
    }

    [Theory]
    [InlineData("phi: 0.991", "one stable solution")]
    [InlineData("phi: 0.989", "indeterminacy")]
    [InlineData("phi: 0", "indeterminacy")]
    [InlineData("rho_d: 1", "one stable solution")]
    [InlineData("rho_d: 1.01", "no stable solution")]
    public void The_verdict_is_Blanchard_and_Kahns(string change, string verdict)
    {
        Result Run() => Written.Run(Keynesian, $"parameters={{{change}}}");
        Assert.Contains(verdict, verdict[0] == 'o' ? Run().Findings[^1] : Assert.Throws<JobFailedException>(Run).Message);
    }

    /// <summary>A price is its dividends' present value, and the news is known two dates before it is paid.</summary>
    [Fact]
    public void Longer_leads_and_lags_and_constants_are_solved()
    {
        var result = Simulate("system: [p = 0.5 * p(2) + d, d = 3 + e(-2)], observed: [p, d]", "sample_size=2000");
        var responses = result.Table("impulse_responses").Where(new Dictionary<string, string> { ["variable"] = "p" })
            .Numbers("response");
        Assert.Equal([0.5, 0, 1, 0, 0], responses[..5], (a, b) => Math.Abs(a - b) < 1e-9);

        var (p, d) = (result.Table("sample").Numbers("p"), result.Table("sample").Numbers("d"));
        Assert.All(Enumerable.Range(0, p.Length - 2), t => Assert.Equal(d[t] + (0.5 * d[t + 2]) + 1.5, p[t], 1e-9));
    }

    /// <summary>A (λ − U)(λ − P) has the roots of P, which are stable, and those of U, which are not.</summary>
    [Fact]
    public void A_random_model_with_a_known_solution_is_solved_in_any_units() =>
        Gen.Select(Gen.Int[1, 6], Gen.Double[-1, 1].Array[108], Gen.Int[-6, 6]).ForAll(drawn =>
    {
        var (n, numbers, decades) = drawn;
        Matrix<double> Part(int k) => Matrices.Build.Dense(n, n, numbers[(k * 36)..((k * 36) + (n * n))]) / (n + 0.5);
        var identity = Matrices.Build.DenseIdentity(n);
        var (stable, unstable, a) = (Part(0), (2.1 * identity) + Part(1), Math.Pow(10, decades) * (identity + Part(2)));
        var (policy, _) = ForwardSolver.Solve(
            new(a, -a * (unstable + stable), a * unstable * stable, Matrices.Vector(new double[n]), a));
        Assert.InRange((policy.OnLags - stable).InfinityNorm(), 0, 1e-9);
        Assert.InRange((policy.OnShocks - unstable.Inverse()).InfinityNorm(), 0, 1e-9);
    });

    [Fact]
    public void An_estimate_at_the_edge_of_determinacy_is_warned_of() => Assert.Contains(
        "near-unsolved",
        Run("fit", "model: {parameters: {a: {start: 0.5}}, shocks: [e], system: [p = a * p(1) + d, d = 0.5 * d(-1) + e], "
            + "moments: [{simulated: 'ols(p, d)', data: 1.95, se: 0.1}]}, ratio: 2").Codes());

    [Theory]
    [InlineData("w^3 = 8e-24", "0", "1e-7", 2e-8)]
    [InlineData("log(w) = 30", "0", "1e15", 1.0686474581524463e13)]
    [InlineData("1 / (w - 1) = 2", "-3", "4", 1.5)]
    public void A_root_is_accurate_in_any_units_and_is_no_pole(
        string equation, string min, string max, double expected) => Near.Relative(
        expected, Simulate(
            $"constants: {{w: {{solves: {equation}, min: {min}, max: {max}}}}}, equations: [y = w * e], observed: [y]")
                .Table("roots").Numbers("value")[0], 1e-13);

    [Fact]
    public void Several_roots_are_warned_of_and_none_is_named()
    {
        static Result With(string equation) =>
            Simulate($"constants: {{w: {{solves: {equation}, min: -3, max: 3}}}}, equations: [y = w + e], observed: [y]");
        Assert.Contains("several-roots", With("w^3 = w").Codes());
        Assert.Contains("no root between", Assert.Throws<JobFailedException>(() => With("w^2 = -1")).Message);
    }

    [Theory]
    [InlineData("system: [y = y(1) * x + e, x = x(-1) + e]", "this is not linear in y and x")]
    [InlineData("system: [y = 0.5 * y(1) + betta * e]", "1 equations for 2 variables: y, betta")]
    [InlineData("system: [y = 0.5 * y(1) + e(1)]", "a future shock is expected to be 0")]
    [InlineData("system: [y = 0.5 * y(1) + e + time]", "'time' could be foreseen")]
    [InlineData("system: [y = 0.5 * y(1) + x + e], given: [x]", "agents must forecast 'x'")]
    [InlineData("system: [y + e]", "one '='")]
    [InlineData("equations: [y = 0.5 * y(1) + e]", "go under 'system'")]
    [InlineData("constants: {w: {solves: 1 = 2, min: 0, max: 1}}, equations: [y = w * e]", "does not have 'w' in it")]
    [InlineData("constants: {w: {solves: w = 2}}, equations: [y = w * e]", "w.min: is missing")]
    public void A_mistake_is_named(string model, string message) =>
        Assert.Contains(message, Written.Refusal(Job("simulate", $"model: {{shocks: [e], observed: [y], {model}}}")));

    private static Result Simulate(string model, params string[] overrides) =>
        Run("simulate", $"sample_size: 5, model: {{shocks: [e], {model}}}", overrides);

    private static void AssertSolution(double[] expected, Result result, string[] variables, string[] terms)
    {
        var found = result.Table("solution").Rows().ToDictionary(row => (row[0].Text, row[1].Text), row => row[2].Number.Value);
        Assert.Equal(
            expected, variables.SelectMany(_ => terms,
                (variable, term) => found.GetValueOrDefault((variable, term))), (a, b) => Math.Abs(a - b) <= 1e-8);
    }
}
