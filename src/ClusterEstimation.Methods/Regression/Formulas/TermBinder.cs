using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Methods.Regression.Formulas;

/// <summary>What the names in a formula may mean besides columns: in a study, the true model says.</summary>
internal interface IModelNames
{
    bool Has(string name);

    /// <summary>Null unless it is a parameter or a constant.</summary>
    double? ValueOf(string name);
}

/// <summary>A column that a formula reads, and where it first names it.</summary>
internal sealed record NamedColumn(string Name, Source Source, int Offset)
{
    /// <summary>That there is no such column, with advice if it is written as Stata's operators are.</summary>
    public Jobs.InputException Error(string problem) =>
        Source.Error(Offset, Name.Split('.') is [var prefix, _] && TermBinder.Advice(prefix) is { } advice
            ? $"there is nothing called {Wording.Quote(Name)}. {advice}"
            : problem);
}

/// <summary>Turns the terms of formulas into arithmetic on columns and their lags.</summary>
internal sealed class TermBinder
{
    private readonly IModelNames? _model;
    private readonly ExpressionBinder _binder;

    /// <param name="source">What to blame if there are too many terms.</param>
    /// <param name="model">Null on real data.</param>
    public TermBinder(Source source, IModelNames? model)
    {
        _model = model;
        Graph = NewGraph(source);
        _binder = new ExpressionBinder(Graph, new Names([]), [], observedCount: 0) { Resolve = Resolve };
    }

    public Graph Graph { get; }

    /// <summary>Variable i of the graph is column i.</summary>
    public List<NamedColumn> Columns { get; } = [];

    public static Graph NewGraph(Source source) =>
        new(ModelLimits.Terms,
            () => source.Error($"written out, this has more than {ModelLimits.Terms:N0} terms, which is the limit."));

    /// <summary>Whether the language, and not a name of the user's, gives this its meaning.</summary>
    public static bool IsCall(NameSyntax name, Source source, IModelNames? model) =>
        name is { Arguments: not null, Name: not "mean" } && source.Text[name.Offset] != '`' && model?.Has(name.Name) != true
        && ExpressionBinder.Functions.Concat(ExpressionBinder.LaterFunctions).Contains(name.Name);

    public int Bind(FormulaTerm term) => _binder.Bind(term.Syntax, term.Source, Scope.Data);

    /// <summary>How to write what this function or prefix does in R or Stata.</summary>
    public static string? Advice(string function) => function switch
    {
        "factor" or "i" or "C" or "as.factor" =>
            "Write a set of dummies as an effect, as in 'y ~ x | group', or one dummy as (group == 2).",
        "l" or "L" or "L2" or "lag" or "d" or "D" or "diff" or "f" or "F" or "lead" =>
            "Write a lag as x(-1), a lead as x(1) and a difference as I(x - x(-1)).",
        _ => null,
    };

    private int? Resolve(Syntax syntax, Source source)
    {
        if (syntax is BinarySyntax { Operator: ":" } product)
            return _binder.Bind(product with { Operator = "*" }, source, Scope.Data);
        if (syntax is not NameSyntax name || IsCall(name, source, _model))
            return null;
        if (name is { Name: "I", Arguments: [var inside] } && !name.IsShifted)
            return _binder.Bind(inside, source, Scope.Data);
        if (!name.IsShifted)
        {
            var functions = ExpressionBinder.Functions.Except(["mean"]).Concat(ExpressionBinder.LaterFunctions);
            var advice = Advice(name.Name) ?? $"The functions are {string.Join(", ", functions)}.";
            throw source.Error(name.Offset, $"there is no function {Wording.Quote(name.Name)}. {advice}");
        }

        if (_model?.ValueOf(name.Name) is { } value)
        {
            return name.Arguments is null
                ? Graph.Number(value)
                : throw source.Error(name.Offset, $"'{name.Name}' is a constant, and has no lags.");
        }

        if (!Columns.Exists(column => column.Name == name.Name))
            Columns.Add(new NamedColumn(name.Name, source, name.Offset));
        return Graph.Leaf(Op.Variable, Columns.FindIndex(column => column.Name == name.Name), ExpressionBinder.ShiftOf(name, source));
    }
}
