using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Methods.Regression.Formulas;

/// <summary>What a statistic can be made of.</summary>
internal enum Ingredient
{
    Estimate,
    Error,
    N,
    R2,
    Dw,
}

/// <summary>Turns expressions in a formula's coefficients into arithmetic. A term stands for its coefficient.</summary>
/// <remarks>In its graph a variable's A is the coefficient, and its B the <see cref="Ingredient"/>.</remarks>
internal sealed class EstimateBinder
{
    private readonly Formula _formula;
    private readonly IModelNames? _model;
    private readonly ExpressionBinder _binder;

    public EstimateBinder(Formula formula, IModelNames? model)
    {
        (_formula, _model, Graph) = (formula, model, TermBinder.NewGraph(formula.Source));
        _binder = new ExpressionBinder(Graph, new Names([]), [], observedCount: 0) { Resolve = Resolve };
    }

    public Graph Graph { get; }

    public int Bind(Piece piece) =>
        piece.Text == ""
            ? throw piece.Source.Error(0, "something is missing here.")
            : _binder.Bind(piece.Parse(), piece.Source, Scope.Data);

    private int? Resolve(Syntax syntax, Source source)
    {
        if (_formula.IndexOf(syntax) is >= 0 and var coefficient)
            return Graph.Leaf(Op.Variable, coefficient, (int)Ingredient.Estimate);
        if (syntax is BinarySyntax { Operator: ":" })
            throw NoCoefficient(source, syntax.Offset);
        if (syntax is not NameSyntax name || TermBinder.IsCall(name, source, _model))
            return null;
        return name switch
        {
            { Name: "se", Arguments: [var inside] } when _formula.IndexOf(inside) is >= 0 and var of =>
                Graph.Leaf(Op.Variable, of, (int)Ingredient.Error),
            { Arguments: null } when _model?.ValueOf(name.Name) is { } value => Graph.Number(value),
            { Name: "n" or "r2" or "dw", Arguments: null } =>
                Graph.Leaf(Op.Variable, 0, (int)Enum.Parse<Ingredient>(name.Name, ignoreCase: true)),
            _ => throw NoCoefficient(source, name.Offset),
        };
    }

    private Jobs.InputException NoCoefficient(Source source, int offset) => source.Error(
        offset,
        $"this is no coefficient of '{_formula.Source.Text}'. "
        + Wording.List([.. _formula.Regressors.Select(term => term.Name)], "coefficients"));
}
