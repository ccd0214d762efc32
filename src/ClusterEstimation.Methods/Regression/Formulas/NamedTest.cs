using System.Text.RegularExpressions;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Methods.Regression.Formulas;

/// <summary>A hypothesis that is linear in the coefficients, such as <c>x1 = x2 = 0</c> or <c>x + z &lt;= 1</c>.</summary>
/// <param name="Source">As it was written, which is its name.</param>
/// <param name="Restriction">On all the formula's coefficients.</param>
internal sealed partial record NamedTest(Source Source, Restriction Restriction)
{
    public string Name => Source.Text;

    /// <summary>For a one-sided test, a sentence that leaves no doubt of its side; otherwise nothing.</summary>
    public string Direction => Restriction.Tail == Tail.TwoSided
        ? ""
        : $" '{Name}' rejects when its left side is {(Restriction.Tail == Tail.Upper ? "above" : "below")} its right.";

    /// <summary>The coefficients that it is about.</summary>
    public IEnumerable<int> Coefficients =>
        Enumerable.Range(0, Restriction.Weights[0].Length).Where(i => Array.Exists(Restriction.Weights, row => row[i] != 0));

    /// <summary>A strict inequality can only be the alternative, so x &gt; 0 is the same test as x &lt;= 0.</summary>
    public static NamedTest Read(Source source, Formula formula, IModelNames? model)
    {
        var binder = new EstimateBinder(formula, model);
        var (rows, tail) = (new List<double[]>(), Tail.TwoSided);
        foreach (var statement in Piece.Split(source, And()))
        {
            var sides = Piece.Split(statement.Source, Relation());
            if (sides.Count < 2 || sides.Exists(side => side.Separator == "!="))
                throw statement.Source.Error(0, "expected a hypothesis such as 'x = 0', 'x1 = x2 = 0' or 'x <= 1'.");
            foreach (var (left, right) in sides.Zip(sides.Skip(1)))
            {
                var difference = binder.Graph.Apply(Op.Subtract, binder.Bind(left), binder.Bind(right));
                rows.Add(Linear(binder.Graph, difference, formula.Regressors.Count, left.Source));
                tail = right.Separator switch { ">" or "<=" => Tail.Upper, "<" or ">=" => Tail.Lower, _ => tail };
            }
        }

        if (rows.Count > 1 && tail != Tail.TwoSided)
            throw source.Error(0, "a one-sided test has one restriction.");
        if (rows.Count > formula.Regressors.Count)
            throw source.Error(0, "there are more restrictions than coefficients.");
        return new NamedTest(source, new Restriction([.. rows.Select(row => row[..^1])], [.. rows.Select(row => -row[^1])], tail));
    }

    /// <summary>The same hypothesis, about only these coefficients.</summary>
    public Restriction On(int[] wanted) =>
        Restriction with { Weights = Array.ConvertAll(Restriction.Weights, row => Array.ConvertAll(wanted, i => row[i])) };

    /// <summary>The weight of each coefficient, and then the constant.</summary>
    private static double[] Linear(Graph graph, int root, int count, Source source)
    {
        var forms = new Dictionary<int, double[]>();
        double[] Unit(int place, double value) => [.. Enumerable.Range(0, count + 1).Select(i => i == place ? value : 0)];
        double[] Scaled(int id, double factor) => Array.ConvertAll(forms[id], weight => weight * factor);
        foreach (var id in graph.Reach(root))
        {
            forms[id] = graph[id] switch
            {
                { Op: Op.Number } term => Unit(count, term.Number),
                { Op: Op.Variable, B: (int)Ingredient.Estimate } term => Unit(term.A, 1),
                { Op: Op.Negate } term => Scaled(term.A, -1),
                { Op: Op.Add } term => [.. forms[term.A].Zip(forms[term.B], (a, b) => a + b)],
                { Op: Op.Subtract } term => [.. forms[term.A].Zip(forms[term.B], (a, b) => a - b)],
                { Op: Op.Multiply } term when graph.NumberAt(term.A) is { } factor => Scaled(term.B, factor),
                { Op: Op.Multiply } term when graph.NumberAt(term.B) is { } factor => Scaled(term.A, factor),
                { Op: Op.Divide } term when graph.NumberAt(term.B) is { } divisor => Scaled(term.A, 1 / divisor),
                _ => throw source.Error(0, "a hypothesis must be linear in the coefficients."),
            };
        }

        var form = forms[root];
        return !Array.TrueForAll(form, double.IsFinite) ? throw source.Error(0, "a number in this hypothesis is not finite.")
            : form[..^1].Any(weight => weight != 0) ? form
            : throw source.Error(0, "this restricts no coefficient.");
    }

    [GeneratedRegex(@"&&?|(?<![\w.])and(?![\w.])")]
    private static partial Regex And();

    [GeneratedRegex("[<>=!]=|[<>=]")]
    private static partial Regex Relation();
}
