using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Models.Language;

/// <summary>Writes a draw from each law as a function of normals and uniforms, which depend on no parameter.</summary>
internal sealed class ShockLaws(Graph graph)
{
    /// <summary>The laws that an equation can call, with arguments that change from row to row.</summary>
    public static IReadOnlyList<string> Called { get; } = ["bernoulli", "poisson", "chi2", "gamma"];

    /// <summary>The independent draws of one step.</summary>
    public List<ShockLaw> Columns { get; } = [];

    public List<ShockSpan> Spans { get; } = [];

    /// <summary>The degrees of freedom of Student-t shocks.</summary>
    public List<int> Degrees { get; } = [];

    public int Column(ShockLaw law, ShockSpan span = ShockSpan.Row)
    {
        Columns.Add(law);
        Spans.Add(span);
        return graph.Leaf(Op.Shock, Columns.Count - 1);
    }

    /// <param name="law">Such as <c>t(5)</c>.</param>
    /// <param name="source">Its text.</param>
    /// <param name="span">How often it is drawn.</param>
    /// <param name="bind">Binds an argument.</param>
    public int Draw(Syntax law, Source source, ShockSpan span, Func<Syntax, int> bind)
    {
        int Uniform() => Column(ShockLaw.Uniform, span);
        int Within(Syntax argument, string what, string range, Func<double, bool> holds)
        {
            var term = bind(argument);
            return graph.NumberAt(term) is { } number && !holds(number)
                ? throw source.Error(law.Offset, $"the {what} must be {range}, not {number}.")
                : term;
        }

        int Positive(Syntax argument, string what) => Within(argument, what, "above 0", x => x > 0);
        int Freedom(Syntax argument) =>
            Within(argument, "degrees of freedom", "above 0 and at most 1,000,000", x => x is > 0 and <= 1e6);
        int Mean(Syntax argument) =>
            Within(argument, "mean", "from 0 to 1e9", x => x is >= 0 and <= KeyedDraws.LargestMean);

        var (name, arguments) = law is NameSyntax named ? (named.Name, named.Arguments) : ("", null);
        return (name, arguments) switch
        {
            ("normal", null) => Column(ShockLaw.Normal, span),
            ("uniform", null) => Uniform(),
            ("logistic", null) => Logistic(Uniform()),
            ("t", [var degrees]) => Student(Freedom(degrees), span),
            ("bernoulli", [var p]) => Bernoulli(Within(p, "probability", "from 0 to 1", x => x is >= 0 and <= 1), span),
            ("poisson", [var mean]) => graph.Apply(Op.Poisson, Uniform(), Mean(mean)),
            ("chi2", [var degrees]) =>
                Gamma(Uniform(), graph.Apply(Op.Divide, Freedom(degrees), graph.Number(2)), graph.Number(2)),
            ("gamma", [var shape]) => graph.Apply(Op.Gamma, Uniform(), Positive(shape, "shape")),
            ("gamma", [var shape, var scale]) => Gamma(Uniform(), Positive(shape, "shape"), Positive(scale, "scale")),
            _ => throw source.Error(
                law is NameSyntax ? law.Offset : 0,
                "expected normal, uniform, logistic, t(degrees of freedom), chi2(degrees of freedom), "
                + $"gamma(shape, scale), bernoulli(probability) or poisson(mean), not {Wording.Quote(source.Text)}. "
                + "Scale a shock in the equations."),
        };
    }

    private int Gamma(int uniform, int shape, int scale) =>
        graph.Apply(Op.Multiply, scale, graph.Apply(Op.Gamma, uniform, shape));

    private int Logistic(int uniform) =>
        graph.Apply(Op.Log, graph.Apply(Op.Divide, uniform, graph.Apply(Op.Subtract, graph.Number(1), uniform)));

    /// <summary>A probability outside [0, 1] gives NaN, so that the sample fails and is not quietly clipped.</summary>
    private int Bernoulli(int p, ShockSpan span)
    {
        var spread = graph.Apply(Op.Multiply, p, graph.Apply(Op.Subtract, graph.Number(1), p));
        var isProbability = graph.Apply(Op.LessOrEqual, graph.Number(0), spread);
        var draw = graph.Apply(Op.Less, Column(ShockLaw.Uniform, span), p);
        return graph.Apply(Op.If, isProbability, draw, graph.Number(double.NaN));
    }

    /// <summary>
    /// Bailey's (1994) polar method on two normals, t = z₁ √(ν (e^(R/ν) − 1)/R) with R = z₁² + z₂².
    /// It is smooth in ν, which may be estimated.
    /// </summary>
    private int Student(int degrees, ShockSpan span)
    {
        Degrees.Add(degrees);
        int Square(int x) => graph.Apply(Op.Multiply, x, x);
        var first = Column(ShockLaw.Normal, span);
        var second = Column(ShockLaw.Normal, span);
        var radius = graph.Apply(Op.Add, Square(first), Square(second));
        var scaled = graph.Apply(Op.Divide, radius, degrees);
        var excess = graph.Apply(Op.Subtract, graph.Apply(Op.Exp, scaled), graph.Number(1));
        return graph.Apply(Op.Multiply, first, graph.Apply(Op.Sqrt, graph.Apply(Op.Divide, excess, scaled)));
    }
}
