using System.Diagnostics;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Language;

/// <summary>Where an expression stands, which decides what it may use besides parameters and constants.</summary>
internal enum Scope
{
    /// <summary>Nothing else.</summary>
    Constant,

    /// <summary>Shocks and variables with their lags, and the added functions.</summary>
    Equation,

    /// <summary>Shocks, and the initial values of other variables.</summary>
    Initial,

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

    /// <summary>The first release lacked these, so a model's own name hides one.</summary>
    private static readonly Dictionary<string, Op> LaterOperations = new()
    {
        ["tanh"] = Op.Tanh,
        ["normcdf"] = Op.NormalCdf,
        ["norminv"] = Op.NormalQuantile,
        ["floor"] = Op.Floor,
    };

    /// <summary>The functions that a model's own name hides.</summary>
    public static IReadOnlyList<string> LaterFunctions { get; } = [.. LaterOperations.Keys, "not"];

    /// <summary>The functions that every model has.</summary>
    public static IReadOnlyList<string> Functions { get; } = [.. Operations.Keys, Mean];

    /// <summary>What each data mean is the mean of. One may use those before it.</summary>
    public List<int> Means { get; } = [];

    public IAddedFunctions? Added { get; set; }

    /// <summary>Makes the draws that equations call for.</summary>
    public ShockLaws? Laws { get; set; }

    /// <summary>Is asked first about each part of an expression, and gives null for those that it leaves alone.</summary>
    public Func<Syntax, Source, int?> Resolve { get; set; } = (_, _) => null;

    /// <summary>
    /// Says what is wrong with an unknown name that would have a meaning elsewhere; null for any other.
    /// </summary>
    public Func<string, string?> ExplainMisplaced { get; init; } = _ => null;

    /// <summary>Follows the message about an unknown name in an equation.</summary>
    public string RegressorAdvice { get; init; } = "";

    /// <summary>Those that <see cref="Resolve"/> knows, for suggestions.</summary>
    public Func<IEnumerable<string>> MoreFunctions { get; set; } = () => [];

    /// <summary>Whether a variable will never get an equation.</summary>
    public Func<Symbol, bool> IsOnlyInData { get; init; } = _ => false;

    public int Bind(Source source, Scope scope) => Bind(ExpressionParser.Parse(source), source, scope);

    public int Bind(Syntax syntax, Source source, Scope scope) => syntax switch
    {
        _ when Resolve(syntax, source) is { } resolved => resolved,
        NumberSyntax number when double.IsFinite(number.Value) => graph.Number(number.Value),
        NumberSyntax => throw source.Error(syntax.Offset, "this number is too large."),
        SignSyntax { IsMinus: true } minus => graph.Apply(Op.Negate, Bind(minus.Operand, source, scope)),
        SignSyntax plus => Bind(plus.Operand, source, scope),
        BinarySyntax { Operator: ":" } => throw source.Error(syntax.Offset, "unexpected ':'. Write '*' to multiply."),
        BinarySyntax both => Binary(both.Operator, Bind(both.Left, source, scope), Bind(both.Right, source, scope)),
        NameSyntax { Name: Mean } call => DataMean(call, source, scope),
        NameSyntax call when Operations.TryGetValue(call.Name, out var op) => Operation(op, call, source, scope),
        NameSyntax call when scope == Scope.Equation && Added is { } added && added.Names.Contains(call.Name) =>
            added.Call(call.Name, Arguments(call, source, scope, added.Arity)),
        NameSyntax { Arguments: not null } call when !names.Symbols.ContainsKey(call.Name) =>
            LaterFunction(call, source, scope),
        NameSyntax name => Name(name, source, scope),
        _ => throw new UnreachableException($"Unhandled syntax {syntax}."),
    };

    public static int ShiftOf(NameSyntax name, Source source)
    {
        var shift = name.Arguments switch
        {
            null => 0,
            [NumberSyntax number] => number.Value,
            [SignSyntax { Operand: NumberSyntax number } sign] => sign.IsMinus ? -number.Value : number.Value,
            _ => double.NaN,
        };
        if (double.IsInteger(shift) && Math.Abs(shift) <= ModelLimits.Shift)
            return (int)shift;
        throw source.Error(
            name.Offset,
            $"a lag or lead is a whole number up to {ModelLimits.Shift}, as in {name.Name}(-1). Write '*' to multiply.");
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
        "&" => graph.Apply(Op.Multiply, IsTrue(left), IsTrue(right)),
        "|" => graph.Apply(Op.Max, IsTrue(left), IsTrue(right)),
        _ => graph.Apply(Op.Subtract, graph.Number(1), graph.Apply(Op.Equal, left, right)),
    };

    private int IsTrue(int term) => Binary("!=", term, graph.Number(0));

    private int LaterFunction(NameSyntax call, Source source, Scope scope)
    {
        if (LaterOperations.TryGetValue(call.Name, out var op))
            return Operation(op, call, source, scope);
        if (call.Name == "not")
            return Binary("==", Arguments(call, source, scope, 1)[0], graph.Number(0));
        if (Laws is null || !ShockLaws.Called.Contains(call.Name))
            throw source.Error(call.Offset, Unknown(call));
        return scope is Scope.Equation or Scope.Initial
            ? Laws.Draw(call, source, ShockSpan.Row, argument => Bind(argument, source, scope))
            : throw source.Error(call.Offset, $"{call.Name} is a random draw, which can stand only in equations.");
    }

    private int[] Arguments(NameSyntax call, Source source, Scope scope, int count, bool orMore = false)
    {
        if (call.Arguments is { } given && (given.Count == count || (orMore && given.Count > count)))
            return [.. given.Select(argument => Bind(argument, source, scope))];

        var wanted = $"{count}{(orMore ? " or more" : "")} argument{(count == 1 ? "" : "s")}";
        throw source.Error(call.Offset, $"{call.Name} takes {wanted} in brackets.");
    }

    private int Operation(Op op, NameSyntax call, Source source, Scope scope)
    {
        if (op is Op.Min or Op.Max)
            return Arguments(call, source, scope, 2, orMore: true).Aggregate((left, right) => graph.Apply(op, left, right));
        var operands = Arguments(call, source, scope, new Term(op).Arity);
        return graph.Apply(op, operands[0], operands.ElementAtOrDefault(1), operands.ElementAtOrDefault(2));
    }

    private int DataMean(NameSyntax call, Source source, Scope scope)
    {
        Exception Error(string problem) => source.Error(call.Offset, problem);
        if (scope is Scope.Constant or Scope.Equation or Scope.Initial)
            throw Error("a mean of the data can stand only in moments, derived series and prices.");
        var inside = Arguments(call, source, Scope.Data, 1)[0];
        if (graph.Leaves(Op.Parameter, inside).Any())
            throw Error("a mean of the data is held fixed, so it cannot depend on a free parameter.");

        if (!Means.Contains(inside))
        {
            if (Means.Count == ModelLimits.Entries)
                throw Error($"a model may have at most {ModelLimits.Entries} means.");
            Means.Add(inside);
        }

        return graph.Leaf(Op.Mean, Means.IndexOf(inside));
    }

    private int Name(NameSyntax name, Source source, Scope scope)
    {
        Exception Error(string problem) => source.Error(name.Offset, problem);
        var symbol = names.Symbols.GetValueOrDefault(name.Name) ?? throw Error(
            Unknown(name) + (name.Arguments is null && source.Key.EndsWith("equations", StringComparison.Ordinal) ? RegressorAdvice : ""));
        int Definition() => symbol.Term ?? throw Error($"'{name.Name}' is used before it is set. Move its definition up.");

        symbol.IsUsed = true;
        var isLatent = symbol.Variable >= observedCount;
        return (symbol.Kind, scope) switch
        {
            (NameKind.Parameter or NameKind.Constant, _) when name.Arguments is not null =>
                throw Error($"the {symbol.Word} '{name.Name}' has no lags. Write '*' to multiply."),
            (NameKind.Parameter or NameKind.Constant, _) => Definition(),
            (_, Scope.Constant or Scope.Analytic) =>
                throw Error($"'{name.Name}' is a {symbol.Word}, but only parameters and constants can stand here."),
            (NameKind.Shock or NameKind.Variable, Scope.Equation) =>
                InEquation(name.Name, symbol, ShiftOf(name, source), Error),
            (NameKind.Shock or NameKind.Variable, Scope.Initial) => InInitialValue(name, symbol, Error),
            (NameKind.DerivedSeries, Scope.Equation) =>
                throw Error($"'{name.Name}' is a derived series, which only moments can use."),
            (NameKind.DerivedSeries, _) => graph.Shift(Definition(), ShiftOf(name, source)),
            (NameKind.Variable, _) when !isLatent || scope == Scope.Simulated =>
                graph.Leaf(Op.Variable, symbol.Variable!.Value, ShiftOf(name, source)),
            (NameKind.Variable, _) =>
                throw Error($"'{name.Name}' is not under 'observed', so the data do not have it."),
            _ => throw Error($"'{name.Name}' can stand only in equations."),
        };
    }

    private string Unknown(NameSyntax name)
    {
        if (ExplainMisplaced(name.Name) is { } explanation)
            return explanation;
        IEnumerable<string> functions = name.Arguments is null ? [] :
            [.. Functions, .. LaterFunctions, .. Laws is null ? [] : ShockLaws.Called, .. Added?.Names ?? [], .. MoreFunctions()];
        var suggestion = Wording.Suggest(name.Name, names.Symbols.Keys.Concat(functions), "names");
        return $"unknown name {Wording.Quote(name.Name)}. {suggestion}";
    }

    private int InInitialValue(NameSyntax name, Symbol symbol, Func<string, Exception> error)
    {
        if (name.Arguments is not null)
            throw error("an initial value has no lags.");
        if (symbol.Variable is { } variable && variables[variable].Initial is { } initial)
            return initial;
        return symbol.Term is null || graph.Leaves(Op.Variable, symbol.Term.Value).Any()
            ? throw error($"'{name.Name}' has no initial value yet. Give it one above this.")
            : symbol.Term.Value;
    }

    private int InEquation(string name, Symbol symbol, int shift, Func<string, Exception> error)
    {
        if (shift > 0)
        {
            throw error(
                $"an equation cannot see the future. Write a lag as {name}(-{shift}). "
                + "Linear equations with expectations go under 'system'.");
        }

        if (IsOnlyInData(symbol))
            throw error($"'{name}' has no equation. If it is a regressor, which keeps its values in the data, list it under 'given'.");
        if (shift == 0)
        {
            return symbol.Term ?? throw error(
                $"'{name}' is used before it is set. Equations run in order: move its own up, "
                + $"or write {name}(-1) for its last value. Simultaneous linear equations go under 'system'.");
        }

        // A shock gets a variable to hold its past only when a lag of it is used.
        if (symbol.Variable is null)
        {
            symbol.Variable = variables.Count;
            variables.Add(new Variable(name) { Equation = symbol.Term });
        }

        return graph.Leaf(Op.Variable, symbol.Variable.Value, shift);
    }
}
