using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Language;

/// <summary>A model's <c>shocks</c>: a list of normal ones, or a block with the law of each.</summary>
internal sealed class ShockDeclarations
{
    private readonly Graph _graph;
    private readonly Names _names;
    private readonly ExpressionBinder _binder;
    private readonly List<(Symbol Symbol, Source? Law)> _declared = [];
    private readonly Symbol _time = new(NameKind.Shock, null);
    private bool _mentionsTime;

    public ShockDeclarations(Graph graph, Names names, ExpressionBinder binder)
    {
        (_graph, _names, _binder) = (graph, names, binder);
        names.Symbols["time"] = _time;
    }

    /// <summary>The independent draws of one step. They depend on no parameter.</summary>
    public List<ShockLaw> Columns { get; } = [];

    public List<int> Degrees { get; } = [];

    public void Declare(Block model)
    {
        var shocks = model["shocks"] is MapNode
            ? model.Definitions("shocks").Select(one => (one.Name, Law: (Source?)one.Value))
            : model.Texts("shocks").Select(name => (Name: name, Law: (Source?)null));
        _declared.AddRange(shocks.Select(one => (_names.Declare(one.Name, NameKind.Shock), one.Law)));
        _mentionsTime = model.Texts("equations").Any(one => one.Text.Contains("time", StringComparison.Ordinal));
    }

    public void Bind()
    {
        foreach (var (symbol, law) in _declared)
            symbol.Term = law is null ? Draw(ShockLaw.Normal) : Draw(law);

        // Last, so that the date's column moves no shock to another random stream.
        if (_mentionsTime)
            _time.Term = Draw(ShockLaw.Time);
    }

    private int Draw(Source law) => ExpressionParser.Parse(law) switch
    {
        NameSyntax { Name: "normal", Arguments: null } => Draw(ShockLaw.Normal),
        NameSyntax { Name: "uniform", Arguments: null } => Draw(ShockLaw.Uniform),
        NameSyntax { Name: "t", Arguments: [var degrees] } => Student(_binder.Bind(degrees, law, Scope.Constant), law),
        _ => throw law.Error(
            0,
            $"expected normal, uniform or t(degrees of freedom), not {Wording.Quote(law.Text)}. "
            + "Scale a shock in the equations."),
    };

    private int Draw(ShockLaw law)
    {
        Columns.Add(law);
        return _graph.Leaf(Op.Shock, Columns.Count - 1);
    }

    /// <summary>
    /// Bailey's (1994) polar method on two normals, t = z₁ √(ν (e^(R/ν) − 1)/R) with R = z₁² + z₂².
    /// It is smooth in ν, which may be estimated.
    /// </summary>
    private int Student(int degrees, Source law)
    {
        if (_graph.NumberAt(degrees) is { } number && !(number > 0 && number <= 1e6))
            throw law.Error(0, $"the degrees of freedom must be above 0 and at most 1,000,000, not {number}.");
        Degrees.Add(degrees);
        int Square(int x) => _graph.Apply(Op.Multiply, x, x);
        var first = Draw(ShockLaw.Normal);
        var second = Draw(ShockLaw.Normal);
        var radius = _graph.Apply(Op.Add, Square(first), Square(second));
        var scaled = _graph.Apply(Op.Divide, radius, degrees);
        var excess = _graph.Apply(Op.Subtract, _graph.Apply(Op.Exp, scaled), _graph.Number(1));
        return _graph.Apply(Op.Multiply, first, _graph.Apply(Op.Sqrt, _graph.Apply(Op.Divide, excess, scaled)));
    }
}
