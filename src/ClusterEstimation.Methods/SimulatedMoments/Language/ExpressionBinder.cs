using System.Diagnostics;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.SimulatedMoments.Brock;

namespace ClusterEstimation.Methods.SimulatedMoments.Language;

/// <summary>Where an expression stands, which decides what it may use besides parameters and constants.</summary>
internal enum Scope
{
    /// <summary>Nothing else.</summary>
    Constant,

    /// <summary>Shocks and variables with their lags, and the solver's functions.</summary>
    Equation,

    /// <summary>Observed variables and derived series with their lags and leads, and data means.</summary>
    Data,

    /// <summary>Those, and latent variables.</summary>
    Simulated,

    /// <summary>Data means.</summary>
    Analytic,
}

/// <summary>Turns expressions into terms, refusing names that mean nothing where they stand.</summary>
internal sealed class ExpressionBinder(Graph graph, Names names, List<Variable> variables, int observedCount)
{
    private const string Mean = "mean";

    private static readonly Dictionary<string, Op> Operations = new()
    {
        ["exp"] = Op.Exp,
        ["log"] = Op.Log,
        ["ln"] = Op.Log,
        ["sqrt"] = Op.Sqrt,
        ["abs"] = Op.Abs,
        ["min"] = Op.Min,
        ["max"] = Op.Max,
        ["if"] = Op.If,
    };

    public static IReadOnlyList<string> Functions { get; } = [.. Operations.Keys, Mean, .. BrockSolver.Functions];

    public List<int> Means { get; } = [];

    public SolverUse? Solver { get; set; }

    public int Bind(Source source, Scope scope) => Bind(ExpressionParser.Parse(source), source, scope);

    public int Bind(Syntax syntax, Source source, Scope scope) => syntax switch
    {
        NumberSyntax { Value: var value } => double.IsFinite(value) ? graph.Number(value) : throw source.Error(syntax.Offset, "this number is too large."),
        SignSyntax { IsMinus: true } minus => graph.Apply(Op.Negate, Bind(minus.Operand, source, scope)),
        SignSyntax plus => Bind(plus.Operand, source, scope),
        BinarySyntax binary => Binary(binary.Operator, Bind(binary.Left, source, scope), Bind(binary.Right, source, scope)),
        NameSyntax call when Functions.Contains(call.Name) => Call(call, source, scope),
        NameSyntax name => Name(name, source, scope),
        _ => throw new UnreachableException($"Unhandled syntax {syntax}."),
    };

    private static int ShiftOf(NameSyntax name, Source source)
    {
        var shift = name.Arguments switch
        {
            null => 0,
            [NumberSyntax number] => number.Value,
            [SignSyntax { Operand: NumberSyntax number } sign] => sign.IsMinus ? -number.Value : number.Value,
            _ => double.NaN,
        };
        return double.IsInteger(shift) && Math.Abs(shift) <= ModelLimits.Shift
            ? (int)shift
            : throw source.Error(name.Offset, $"a lag or lead is a whole number up to {ModelLimits.Shift}, as in {name.Name}(-1). Write '*' to multiply.");
    }

    private int Binary(string symbol, int left, int right) => symbol switch
    {
        "+" => graph.Apply(Op.Add, left, right),
        "-" => graph.Apply(Op.Subtract, left, right),
        "*" => graph.Apply(Op.Multiply, left, right),
        "/" => graph.Apply(Op.Divide, left, right),
        "^" or "**" => graph.Apply(Op.Power, left, right),
        "<" => graph.Apply(Op.Less, left, right),
        ">" => graph.Apply(Op.Less, right, left),
        "<=" => graph.Apply(Op.LessOrEqual, left, right),
        ">=" => graph.Apply(Op.LessOrEqual, right, left),
        "==" => graph.Apply(Op.Equal, left, right),
        _ => graph.Apply(Op.Subtract, graph.Number(1), graph.Apply(Op.Equal, left, right)),
    };

    private int Call(NameSyntax call, Source source, Scope scope)
    {
        int[] Arguments(int count, Scope inner, bool orMore = false) => call.Arguments is { } given && (given.Count == count || (orMore && given.Count > count))
            ? [.. given.Select(argument => Bind(argument, source, inner))]
            : throw source.Error(call.Offset, $"{call.Name} takes {count}{(orMore ? " or more" : "")} argument{(count == 1 ? "" : "s")} in brackets.");

        if (Operations.TryGetValue(call.Name, out var op))
        {
            if (op is Op.Min or Op.Max)
                return Arguments(2, scope, orMore: true).Aggregate((left, right) => graph.Apply(op, left, right));
            var operands = Arguments(new Term(op).Arity, scope);
            return graph.Apply(op, operands[0], operands.ElementAtOrDefault(1), operands.ElementAtOrDefault(2));
        }

        if (call.Name != Mean)
        {
            return Solver is not null && scope == Scope.Equation
                ? Solver.Call(call.Name, Arguments(Solver.Solver.States, scope), variables)
                : throw source.Error(call.Offset, $"{call.Name} can stand only in the equations of a model that has a 'solver'.");
        }

        if (scope is Scope.Constant or Scope.Equation)
            throw source.Error(call.Offset, "a mean of the data can stand only in moments, derived series and prices.");
        var inside = Arguments(1, Scope.Data)[0];
        if (graph.Leaves(Op.Parameter, inside).Any())
            throw source.Error(call.Offset, "a mean of the data is held fixed, so it cannot depend on a free parameter.");
        if (!Means.Contains(inside))
            Means.Add(Means.Count < ModelLimits.Entries ? inside : throw source.Error(call.Offset, $"a model may have at most {ModelLimits.Entries} means."));
        return graph.Leaf(Op.Mean, Means.IndexOf(inside));
    }

    private int Name(NameSyntax name, Source source, Scope scope)
    {
        Exception Error(string problem) => source.Error(name.Offset, problem);
        if (!names.Symbols.TryGetValue(name.Name, out var symbol))
        {
            var known = name.Arguments is null ? names.Symbols.Keys : names.Symbols.Keys.Concat(Functions);
            throw Error($"unknown name {Wording.Quote(name.Name)}. {Wording.Suggest(name.Name, known, "names")}");
        }

        symbol.IsUsed = true;
        var isLatent = symbol.Variable >= observedCount;
        return (symbol.Kind, scope) switch
        {
            (NameKind.Parameter or NameKind.Constant, _) when name.Arguments is not null =>
                throw Error($"the {symbol.Word} '{name.Name}' has no lags. Write '*' to multiply."),
            (NameKind.Parameter or NameKind.Constant, _) => symbol.Term ?? throw Error($"'{name.Name}' is used before it is set. Move its definition up."),
            (_, Scope.Constant or Scope.Analytic) => throw Error($"'{name.Name}' is a {symbol.Word}, but only parameters and constants can stand here."),
            (NameKind.Shock or NameKind.Variable, Scope.Equation) => InEquation(name, symbol, ShiftOf(name, source), Error),
            (NameKind.DerivedSeries, Scope.Equation) => throw Error($"'{name.Name}' is a derived series, which only moments can use."),
            (NameKind.DerivedSeries, _) => graph.Shift(
                symbol.Term ?? throw Error($"'{name.Name}' is used before it is set. Move its definition up."), ShiftOf(name, source)),
            (NameKind.Variable, _) when !isLatent || scope == Scope.Simulated => graph.Leaf(Op.Variable, symbol.Variable!.Value, ShiftOf(name, source)),
            (NameKind.Variable, _) => throw Error($"'{name.Name}' is not under 'observed', so the data do not have it."),
            _ => throw Error($"'{name.Name}' can stand only in equations."),
        };
    }

    private int InEquation(NameSyntax name, Symbol symbol, int shift, Func<string, Exception> error)
    {
        if (shift > 0)
            throw error($"an equation cannot see the future. Write a lag as {name.Name}(-{shift}); leads are for moments.");
        if (shift == 0)
        {
            return symbol.Term ?? throw error(
                $"'{name.Name}' is used before it is set. Equations run in order: move its own up, or write {name.Name}(-1) for its last value.");
        }

        if (symbol.Variable is null)
        {
            symbol.Variable = variables.Count;
            variables.Add(new Variable(name.Name) { Equation = symbol.Term });
        }

        return graph.Leaf(Op.Variable, symbol.Variable.Value, shift);
    }
}
