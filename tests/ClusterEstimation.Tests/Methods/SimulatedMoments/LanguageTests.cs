using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Methods.SimulatedMoments;
using CsCheck;
using MathNet.Numerics.Distributions;

namespace ClusterEstimation.Tests.Methods.SimulatedMoments;

public class LanguageTests
{
    private const string Job = """
        method: sme.simulate
        model:
          parameters:
            rho: {start: 0.5}
          shocks: [e]
          observed: [y]
          equations:
            - y = rho * y(-1) + e
        """;

    private static readonly string[] Tokens =
    [
        "y", "y(-1)", "y(1)", "e", "rho", "time", "mean", "if", "max", "exp", "log_saving", "(", "(", ")", ")", ",", "+", "-", "*", "/", "^", "**", "<", "==",
        "=", "1", "0", "1e999", ".5", "2.", " ", "é", "\U0001F600", "[", "_", "\t", "(-501)", "1e",
    ];

    [Theory]
    [InlineData("rho * y", "rh * y", "line 8, column 11: model.equations: unknown name 'rh'. Did you mean 'rho'?")]
    [InlineData("y(-1) + e", "y + e", "line 8, column 17: model.equations: 'y' is used before it is set")]
    [InlineData("+ e", "+ z\n    - z = e", "line 8, column 25: model.equations: 'z' is used before it is set")]
    [InlineData("rho * y", "0.5 * y", "line 4, column 5: model.parameters: the parameter 'rho' is never used")]
    [InlineData("rho * y(-1) + e", "e\n    - z = rho", "never used by anything that leads to an observed variable")]
    [InlineData("\n    - y = rho * y(-1) + e", " [y = max(rho, y(-1)) + e]", "line 7, column 15: model.equations: YAML split this expression at a comma")]
    [InlineData("y(-1)", "y(1)", "an equation cannot see the future")]
    [InlineData("y(-1)", "y[t-1]", "column 18: model.equations: unexpected '['")]
    [InlineData("y(-1)", "y(-501)", "a whole number up to 500")]
    [InlineData("rho * y", "rho y", "column 15: model.equations: an operator is missing")]
    [InlineData("+ e", "+ (e", "column 25: model.equations: this bracket is never closed")]
    [InlineData("+ e", "+ e - mean(y)", "a mean of the data can stand only in moments")]
    [InlineData("+ e", "+ e\n    - y = 1", "'y' already has an equation")]
    [InlineData("[e]", "{e: cauchy}", "expected normal, uniform, logistic, t(degrees of freedom)")]
    [InlineData("[e]", "[e, rho]", "'rho' is already a parameter")]
    [InlineData("0.5}", "0.5, max: 0.4}", "0.5 is not between min and max")]
    [InlineData("+ e", "+ e\n  moments: [y * e]", "'e' can stand only in equations")]
    [InlineData("+ e", "+ e\n  moments: [y * y(-1), y(-1) * y]", "this repeats the moment")]
    [InlineData("[y]", "[y, p]\n  prices: {p: y(1)}\n  moments: [p^2]", "linear in prices")]
    [InlineData("[y]", "[y, p]\n  prices: {p: y(1)}\n  moments: [p * y(1)]", "known at the price's own date")]
    [InlineData("observed", "observd", "Did you mean 'observed'?")]
    public void A_mistake_is_pointed_at(string right, string wrong, string message) => Assert.Contains(message, Written.Refusal(Job.Replace(right, wrong)));

    [Theory]
    [InlineData("ar1", false)]
    [InlineData("brock-numerical", true)]
    public void A_solvers_functions_are_offered_only_where_there_is_that_solver(string model, bool isOffered)
    {
        string Refusal(string call) => Written.Refusal($"{{method: sme.simulate, model: {{base: {model}, equations: ['y = {call}']}}}}");
        Assert.Contains("'sqrt'", Refusal("something_else(e)"));
        Assert.Equal(isOffered, Refusal("something_else(e)").Contains("'log_saving'"));
        Assert.Equal(isOffered, Refusal("log_savin(e, e)").Contains("Did you mean 'log_saving'?"));
        Assert.Contains(isOffered ? "takes 2 arguments" : "a model that has a 'solver'", Refusal("log_saving(e)"));
    }

    [Fact]
    public void Models_past_a_limit_are_refused()
    {
        string Refusal(string text) => Written.Refusal(Job.Replace("+ e", $"+ {text}"));
        Assert.Contains("nested more than 32 deep", Refusal($"{new string('(', 33)}e{new string(')', 33)}"));
        Assert.Contains("at most 1,000 characters", Refusal(string.Join(" + ", Enumerable.Repeat("e", 100_000))));
        Assert.Contains("at most 100 powers", Refusal(string.Join('^', Enumerable.Repeat("e", 200))));
        Assert.Contains("at most 100 entries", Refusal("e" + string.Concat(Enumerable.Range(0, 100).Select(i => $"\n    - z{i} = e"))));
        var doubling = Enumerable.Range(1, 99).Select(i => $"\n    - d{i} = d{i - 1}(-1) * d{i - 1}(1) + d{i - 1}(2)");
        Assert.Contains("more than 10,000 terms", Refusal($"e\n  derived:\n    - d0 = y{string.Concat(doubling)}"));
    }

    [Fact]
    public void Any_text_is_a_model_or_is_refused_with_its_place()
    {
        var (accepted, refused) = (0, 0);
        Gen.Select(Property.OneOf(Tokens).Array[0, 9], Gen.Bool).ForAll(
            one =>
            {
                var text = string.Concat(one.Item1);
                try
                {
                    Written.Job(one.Item2 ? Job.Replace("y = rho * y(-1) + e", $"'y = rho * e + {text}'") : $"{Job}\n  moments: ['{text}']");
                    accepted++;
                }
                catch (InputException error)
                {
                    Assert.StartsWith("job.yaml, line", error.Message);
                    refused++;
                }
            },
            cases: 20_000);
        Assert.True(accepted > 100 && refused > 100, $"{accepted} accepted and {refused} refused.");
    }

    [Fact]
    public void A_model_that_is_written_out_simulates_what_its_name_does() => Assert.All(BuiltInModels.Names, name =>
    {
        var template = MethodManual.Template(new SmeSimulation(), new Dictionary<string, string> { ["model"] = BuiltInModels.Text(name, "") });
        var named = Written.Run($"method: sme.simulate\ngenerator: fast\nmodel: {name}");
        Assert.Equal(named.Table("sample").Rows(), Written.Run(template).Table("sample").Rows());
    });

    [Theory]
    [InlineData(1)]
    [InlineData(4.5)]
    public void Student_shocks_have_their_law(double degrees)
    {
        var draws = Written.Run($"{{method: sme.simulate, sample_size: 100000, model: {{shocks: {{e: t({degrees})}}, equations: y = e, observed: y}}}}")
            .Table("sample").Numbers("y");
        var distance = draws.Order().Select((x, i) => Math.Abs(StudentT.CDF(0, 1, degrees, x) - ((i + 0.5) / draws.Length))).Max();
        Assert.InRange(distance * Math.Sqrt(draws.Length), 0, 1.95); // Kolmogorov's 0.1% point.
    }

    [Fact]
    public void An_explosive_simulation_names_its_parameters() => Assert.Contains(
        "rho = 3", Assert.Throws<JobFailedException>(() => Written.Run($"{Job}\nparameters: {{rho: 3}}")).Message);
}
