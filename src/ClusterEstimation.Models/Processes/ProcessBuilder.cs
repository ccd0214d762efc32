using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Solvers;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Processes;

/// <summary>Checks the process in a model's block, and makes its terms.</summary>
/// <remarks>
/// Every name is declared before any is bound, so that one that comes too late is not called unknown. A method with
/// expressions of its own declares their names before <see cref="Build"/>, binds them after it, and ends with
/// <see cref="RefuseUnused"/>.
/// </remarks>
internal sealed class ProcessBuilder
{
    private const int DefaultBurn = 200;

    private readonly Block _block;
    private readonly ISolver? _solver;
    private readonly int _observedCount;
    private readonly int _substeps;
    private readonly List<Variable> _variables = [];
    private readonly ParameterDeclarations _parameters;
    private readonly ShockDeclarations _shocks;
    private readonly ConstantDeclarations _constants;
    private readonly List<Symbol> _given = [];
    private readonly SystemDeclarations _system;
    private readonly List<Equation> _equations = [];

    /// <summary>Declares the process's names.</summary>
    /// <param name="block">The model.</param>
    /// <param name="panel">Null for one time series. A panel's user chooses what is observed.</param>
    public ProcessBuilder(Block block, PanelShape? panel = null)
    {
        _block = block;
        _solver = block.Value<SolverName>("solver") is { } solver ? SolverCatalogue.Get(solver) : null;
        List<Source> observed = panel is null ? ObservedIn(block) : [];
        _observedCount = observed.Count;
        _substeps = block.Value<int>("substeps", new("") { AtLeast = 1, AtMost = ModelLimits.Substeps }) ?? 1;

        Graph = new Graph(ModelLimits.Terms, () => block.Node.Place.Error(
            $"{block.Key}: written out, the model has more than {ModelLimits.Terms:N0} terms, which is the limit."));
        Names = new Names([.. ExpressionBinder.Functions, .. _solver?.Functions ?? []]);
        Binder = new ExpressionBinder(Graph, Names, _variables, _observedCount)
        {
            ExplainMisplaced = SolverCatalogue.ExplainMisplaced,
            RegressorAdvice = panel is null ? " A column of the data belongs under 'given'." : "",
            IsOnlyInData = symbol => symbol is { Kind: NameKind.Variable, Term: null } && !HasEquation(symbol.Variable!.Value),
        };

        Names.Symbols["substeps"] = new Symbol(NameKind.Constant, null) { Term = Graph.Number(_substeps) };
        _shocks = new ShockDeclarations(Graph, Names, Binder, panel);
        _parameters = new ParameterDeclarations(Graph, Names);
        _parameters.Declare(block);
        _constants = new ConstantDeclarations(block, Graph, Names, Binder);
        _shocks.Declare(block);
        DeclareObserved(observed);
        List<WrittenEquation> equations = [.. block.Texts("equations").Select(WrittenEquation.OfVariable)];
        _system = new SystemDeclarations(block, Names, equations, (source, name) => DeclareVariable(source, name));
        DeclareEquations(equations.Except(_system.Equations));
    }

    /// <summary>The keys of a model's block that belong to its process.</summary>
    public static IReadOnlyList<string> Keys { get; } =
    [
        "parameters", "constants", "solver", "shocks", "initial", "equations", "substeps", "burn", "observed",
        "aggregate", "given", "system",
    ];

    public Graph Graph { get; }

    public Names Names { get; }

    public ExpressionBinder Binder { get; }

    /// <summary>
    /// Checks a block that holds a process and nothing else, all of whose variables can be simulated.
    /// </summary>
    public static Process Read(MapNode block, string key)
    {
        RecordType.RefuseUnknownKeys(block, key, [.. Keys]);
        ModelText.CheckCollections(block, key);
        var builder = new ProcessBuilder(new Block(block, key));
        builder.RequireObserved();
        var process = builder.Build();
        builder.RefuseUnused(process, expressions: []);
        process.RequireEquations(key);
        return process;
    }

    public void RequireObserved()
    {
        if (_observedCount == _given.Count)
        {
            throw _block.Error(
                "observed", "is missing. List the variables that the data have, or name a built-in model under 'base'.");
        }
    }

    public Process Build()
    {
        var initialValues = _block.Definitions("initial").Select(one => ExpressionParser.Parse(one.Value));
        var expressions = _equations.Select(equation => equation.Value).Concat(initialValues);
        _shocks.DeclarePanelNames(expressions.SelectMany(syntax => syntax.Names).Select(name => name.Name).ToHashSet());
        List<IImplicitPart> implicitParts = [.. _constants.Bind()];
        _shocks.Bind();
        foreach (var symbol in _given)
            _variables[symbol.Variable!.Value].Equation = symbol.Term;
        if (_system.Equations.Count > 0)
            implicitParts.Add(new SystemBinder(_system, Graph, Names, Binder, _shocks).Bind(_variables));
        var solver = _solver is null
            ? null
            : new SolverUse(_solver, [.. _solver.Inputs.Select(SolverInput)], Graph, _variables);
        Binder.Added = solver;
        BindEquations();
        foreach (var (name, value) in _block.Definitions("initial"))
            _variables[Names.VariableNamed(name)].Initial = Binder.Bind(value, Scope.Initial);
        ReadAggregation();

        if (solver is { StateVariables.Count: > 0 } && (_given.Count > 0 || _shocks.Laws.Spans.Any(span => span != ShockSpan.Row)))
            throw _block.Error("solver", "its economy has no regressors, and no shocks for each unit or date.");
        var dt = Names.Symbols.GetValueOrDefault("dt");
        return new Process
        {
            Graph = Graph,
            Parameters = _parameters.Free,
            ParameterValues = _parameters.Values,
            Shocks = _shocks.Laws.Columns,
            Spans = _shocks.Laws.Spans,
            Degrees = _shocks.Laws.Degrees,
            Variables = _variables,
            Observed = [.. _variables.Take(_observedCount).Select(variable => variable.Name)],
            Substeps = _substeps,
            Burn = _block.Value<int>("burn", new("") { AtLeast = 0, AtMost = ModelLimits.Burn }) ?? DefaultBurn,
            Zero = Graph.Number(0),
            HasOwnBurn = _block["burn"] is not null,
            Given = [.. _given.Select(symbol => symbol.Variable!.Value)],
            Implicit = implicitParts,
            Solver = solver is { StateVariables.Count: > 0 } ? solver : null,
            TimeStep = dt is { Kind: NameKind.Constant, Term: { } term } ? Graph.NumberAt(term) : null,
        };
    }

    /// <summary>After <see cref="Build"/>, the variable that holds a variable's or shock's values; else null.</summary>
    public int? Record(string name)
    {
        if (Names.Symbols.GetValueOrDefault(name) is not { Kind: NameKind.Variable or NameKind.Shock } symbol)
            return null;
        symbol.IsUsed = true;
        if (symbol.Variable is null)
        {
            symbol.Variable = _variables.Count;
            _variables.Add(new Variable(name) { Equation = symbol.Term });
        }

        return symbol.Variable;
    }

    /// <summary>Refuses a parameter or shock that is never named, and a free parameter that changes nothing.</summary>
    /// <param name="process">What <see cref="Build"/> gave.</param>
    /// <param name="expressions">The terms that the method computes from the variables.</param>
    public void RefuseUnused(Process process, IReadOnlyList<int> expressions)
    {
        int[] needed = [.. Enumerable.Range(0, _observedCount), .. process.VariablesIn(expressions)];
        var drawnStarts = process.Closure(needed).Select(variable => _variables[variable].Initial).OfType<int>().Where(Graph.Varies);
        int[] roots = [.. expressions, .. process.StepTerms(needed), .. drawnStarts, .. process.Solver?.Inputs ?? []];
        var reached = Graph.Reach(roots).ToHashSet();
        foreach (var (name, symbol) in Names.Symbols)
        {
            if (symbol is not { Kind: NameKind.Parameter or NameKind.Shock, Declared: { } declared, Term: { } term })
                continue;
            if (!symbol.IsUsed)
                throw declared.Error(0, $"the {symbol.Word} '{name}' is never used.");
            if (Graph[term].Op == Op.Parameter && !reached.Contains(term))
            {
                throw declared.Error(
                    0, $"the parameter '{name}' is never used by anything that leads to an observed variable or a moment.");
            }
        }
    }

    private Symbol DeclareVariable(Source source, NameSyntax? within = null)
    {
        var symbol = Names.Declare(source, NameKind.Variable, within);
        symbol.Variable = _variables.Count;
        _variables.Add(new Variable(within?.Name ?? source.Text));
        return symbol;
    }

    /// <summary>The regressors come last.</summary>
    private static List<Source> ObservedIn(Block block)
    {
        var given = block.Texts("given").ToList();
        return [.. block.Texts("observed").Where(name => !given.Exists(other => other.Text == name.Text)), .. given];
    }

    private void DeclareObserved(List<Source> observed)
    {
        foreach (var name in observed)
        {
            if (SeriesType.IsReserved(name.Text))
            {
                throw name.Error(
                    0, $"'{name.Text}' is a key of the data block, so an observed variable needs another name.");
            }

            var symbol = DeclareVariable(name);
            if (name.Key == _block.KeyOf("given"))
            {
                _given.Add(symbol);
                _shocks.DeclareGiven(symbol);
            }
        }
    }

    private void DeclareEquations(IEnumerable<WrittenEquation> equations)
    {
        foreach (var (source, left, value) in equations)
        {
            var target = (NameSyntax)left;
            var symbol = Names.Symbols.GetValueOrDefault(target.Name) is { Kind: NameKind.Variable } known
                ? known
                : DeclareVariable(source, target);
            var variable = symbol.Variable!.Value;
            if (_given.Contains(symbol))
                throw source.Error(target.Offset, $"'{target.Name}' is under 'given', so it takes its values from the data.");
            if (HasEquation(variable))
                throw source.Error(target.Offset, $"'{target.Name}' already has an equation.");
            _equations.Add(new Equation(symbol, variable, value, source));
        }
    }

    private bool HasEquation(int variable) => _equations.Exists(equation => equation.Variable == variable);

    private void BindEquations()
    {
        foreach (var (symbol, variable, value, source) in _equations)
        {
            var term = Binder.Bind(value, source, Scope.Equation);
            symbol.Term = term;
            _variables[variable].Equation = term;
        }
    }

    private void ReadAggregation()
    {
        if (_block["aggregate"] is MapNode byName)
        {
            var rules = new Block(byName, _block.KeyOf("aggregate"));
            foreach (var (name, _) in _block.Entries("aggregate"))
                _variables[Names.VariableNamed(name)].Aggregation = rules.Value<Aggregation>(name.Text) ?? default;
        }
        else if (_block.Value<Aggregation>("aggregate") is { } forAll)
        {
            foreach (var variable in _variables.Take(_observedCount))
                variable.Aggregation = forAll;
        }
    }

    private int SolverInput(string name)
    {
        if (Names.Symbols.GetValueOrDefault(name) is not { Kind: NameKind.Parameter or NameKind.Constant } symbol)
            throw _block.Error("solver", $"it needs a parameter or constant named '{name}'.");
        symbol.IsUsed = true;
        return symbol.Term!.Value;
    }

    private sealed record Equation(Symbol Symbol, int Variable, Syntax Value, Source Source);
}
