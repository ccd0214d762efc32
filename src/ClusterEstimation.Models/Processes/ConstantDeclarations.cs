using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Solvers;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Processes;

/// <summary>A model's <c>constants</c>: each is an expression, or the root of an equation.</summary>
internal sealed class ConstantDeclarations(Block model, Graph graph, Names names, ExpressionBinder binder)
{
    private readonly List<(Source Name, Symbol Symbol, Node Value)> _declared =
        [.. model.Entries("constants").Select(one => (one.Name, names.Declare(one.Name, NameKind.Constant), one.Value))];

    /// <returns>The roots, which are the model's first implicit parts.</returns>
    public List<Root> Bind()
    {
        var roots = new List<Root>();
        foreach (var (name, symbol, value) in _declared)
        {
            var key = $"{name.Key}.{name.Text}";
            if (value is MapNode block)
                roots.Add(BindRoot(name.Text, symbol, new Block(block, key), roots.Count));
            else
                symbol.Term = binder.Bind(Source.Of(value, key), Scope.Constant);
        }

        return roots;
    }

    private Root BindRoot(string name, Symbol symbol, Block own, int number)
    {
        RecordType.RefuseUnknownKeys(own.Node, own.Key, ["solves", "min", "max"]);
        Source Required(string key) =>
            own.Text(key) ?? throw own.Error(key, $"is missing. A root is written {{solves: {name} = …, min: …, max: …}}.");

        var (min, max) = (binder.Bind(Required("min"), Scope.Constant), binder.Bind(Required("max"), Scope.Constant));
        if (graph.NumberAt(min) >= graph.NumberAt(max))
            throw own.Error("min", "must be below max.");

        var (source, left, right) = WrittenEquation.Of(Required("solves"));
        var unknown = graph.Leaf(Op.Unknown, number);
        symbol.Term = unknown;
        var gap = graph.Apply(Op.Subtract, binder.Bind(left, source, Scope.Constant), binder.Bind(right, source, Scope.Constant));
        if (!graph.Reach(gap).Contains(unknown))
            throw source.Error(0, $"this equation does not have '{name}' in it.");
        symbol.Term = graph.Leaf(Op.Implicit, index: 0, graph.AddImplicit([gap, min, max]));
        return new Root(name, graph, unknown, gap, (min, max));
    }
}
