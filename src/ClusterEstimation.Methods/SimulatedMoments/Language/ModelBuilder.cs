using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.SimulatedMoments.Brock;

namespace ClusterEstimation.Methods.SimulatedMoments.Language;

/// <summary>Checks a model's block, and makes its terms.</summary>
internal sealed class ModelBuilder
{
    private const int DefaultBurn = 200;

    private readonly Block _block;
    private readonly Graph _graph;
    private readonly Names _names = new();
    private readonly List<Variable> _variables = [];
    private readonly List<Parameter> _parameters = [];
    private readonly OrderedDictionary<string, double> _parameterValues = [];
    private readonly ExpressionBinder _binder;
    private readonly int _observedCount;

    private ModelBuilder(Block block)
    {
        _block = block;
        _graph = new Graph(() =>
            block.Node.Place.Error($"{block.Key}: written out, the model has more than {ModelLimits.Terms:N0} terms, which is the limit."));
        _observedCount = block.Items("observed").Count;
        _binder = new ExpressionBinder(_graph, _names, _variables, _observedCount);
    }

    public static Model Build(MapNode block, string key) => new ModelBuilder(new Block(block, key)).Build();

    private Model Build()
    {
        var substeps = _block.Value<int>("substeps", new("") { AtLeast = 1, AtMost = ModelLimits.Substeps }) ?? 1;
        _names.Symbols["substeps"] = new Symbol(NameKind.Constant, null) { Term = _graph.Number(substeps) };
        var shocks = new ShockDeclarations(_graph, _names, _binder);
        ReadParameters();

        // Every name is declared before any is bound, so that one that comes too late is not called unknown.
        var constants = _block.Definitions("constants").Select(one => (Symbol: _names.Declare(one.Name, NameKind.Constant), one.Value)).ToList();
        shocks.Declare(_block);
        var equations = DeclareVariables();
        var moments = new MomentBuilder(_block, _graph, _names, _binder, _variables, _observedCount);

        foreach (var (symbol, value) in constants)
            symbol.Term = _binder.Bind(value, Scope.Constant);
        shocks.Bind();
        _binder.Solver = _block.Value<SolverName>("solver") is { } solver ? new SolverUse(BrockSolver.Of(solver), _graph, SolverInput) : null;
        foreach (var (symbol, value, source) in equations)
        {
            symbol.Term = _variables[symbol.Variable!.Value].Equation = _binder.Bind(value, source, Scope.Equation);
            RefuseDataInEquation(symbol.Term.Value, source, equations.Select(equation => equation.Symbol.Variable!.Value));
        }

        ReadVariableOptions();
        var model = new Model
        {
            Moments = moments.Build(),
            Graph = _graph,
            Parameters = _parameters,
            ParameterValues = _parameterValues,
            Shocks = shocks.Columns,
            Degrees = shocks.Degrees,
            Variables = _variables,
            ObservedCount = _observedCount,
            Means = _binder.Means,
            Substeps = substeps,
            Burn = _block.Value<int>("burn", new("") { AtLeast = 0, AtMost = ModelLimits.Burn }) ?? DefaultBurn,
            HasMeasurementError = _block.Value<bool>("measurement_error") ?? false,
            Solver = _binder.Solver is { Arguments.Count: > 0 } used ? used : null,
            TimeStep = _names.Symbols.GetValueOrDefault("dt") is { Kind: NameKind.Constant, Term: { } dt } && _graph[dt].Op == Op.Number
                ? _graph[dt].Number
                : null,
        };
        RefuseUnused(model);
        return model;
    }

    private void ReadParameters()
    {
        foreach (var (name, written) in _block.Entries("parameters"))
        {
            var symbol = _names.Declare(name, NameKind.Parameter);
            var own = new Block(written as MapNode ?? new MapNode(written.Place, [new MapEntry("value", written.Place, written)]), $"{name.Key}.{name.Text}");
            RecordType.RefuseUnknownKeys(own.Node, own.Key, ["start", "min", "max", "value"]);
            var (min, max) = (own.Value<double>("min") ?? double.NegativeInfinity, own.Value<double>("max") ?? double.PositiveInfinity);
            if (own.Value<double>("value") is { } value)
            {
                (symbol.Term, _parameterValues[name.Text]) = (_graph.Number(value), value);
                continue;
            }

            var start = own.Value<double>("start")
                ?? throw own.Error("start", "is missing. Write {start, min, max} to estimate a parameter, or a number to fix it.");
            if (min >= max)
                throw own.Error("min", $"must be below max, {max}. To fix a parameter, write its number alone.");
            if (start < min || start > max)
                throw own.Error("start", $"{start} is not between min and max, {min} and {max}.");
            if (_parameters.Count == ModelLimits.FreeParameters)
                throw name.Error($"a model may have at most {ModelLimits.FreeParameters} free parameters.");
            (symbol.Term, _parameterValues[name.Text]) = (_graph.Leaf(Op.Parameter, _parameters.Count), start);
            _parameters.Add(new Parameter(name.Text, start, min, max));
        }
    }

    private List<(Symbol Symbol, Syntax Value, Source Source)> DeclareVariables()
    {
        Symbol Declare(Source source, NameSyntax? within = null)
        {
            var symbol = _names.Declare(source, NameKind.Variable, within);
            symbol.Variable = _variables.Count;
            _variables.Add(new Variable(within?.Name ?? source.Text));
            return symbol;
        }

        if (_observedCount == 0)
            throw _block.Error("observed", "is missing. List the variables that the data have, or name a built-in model under 'base'.");
        foreach (var source in _block.Texts("observed"))
        {
            if (source.Text == "sheet" || SeriesType.Source.Fields.Any(field => field.Name == source.Text))
                throw source.Error(0, $"'{source.Text}' is a key of the data block, so an observed variable needs another name.");
            Declare(source);
        }

        var equations = new List<(Symbol Symbol, Syntax Value, Source Source)>();
        foreach (var source in _block.Texts("equations"))
        {
            var (target, value) = ExpressionParser.ParseEquation(source);
            var known = _names.Symbols.GetValueOrDefault(target.Name) is { Kind: NameKind.Variable } variable ? variable : null;
            if (equations.Exists(equation => ReferenceEquals(equation.Symbol, known)))
                throw source.Error(target.Offset, $"'{target.Name}' already has an equation.");
            equations.Add((known ?? Declare(source, target), value, source));
        }

        return equations;
    }

    private void RefuseDataInEquation(int term, Source source, IEnumerable<int> defined)
    {
        foreach (var variable in _graph.Leaves(Op.Variable, term).Select(leaf => leaf.A).Where(index => index < _observedCount).Except(defined))
            throw source.Error($"'{_variables[variable].Name}' has no equation, and the data cannot drive a simulation.");
    }

    private void ReadVariableOptions()
    {
        foreach (var (name, value) in _block.Definitions("initial"))
            _variables[_names.VariableNamed(name)].Initial = _binder.Bind(value, Scope.Constant);

        if (_block["aggregate"] is MapNode byName)
        {
            foreach (var (name, _) in _block.Entries("aggregate"))
                _variables[_names.VariableNamed(name)].Aggregation = new Block(byName, name.Key).Value<Aggregation>(name.Text) ?? default;
        }
        else if (_block.Value<Aggregation>("aggregate") is { } all)
        {
            _variables[.._observedCount].ForEach(variable => variable.Aggregation = all);
        }

        foreach (var name in _block.Texts("detrend"))
        {
            var index = _names.VariableNamed(name);
            _variables[index].IsDetrended = index < _observedCount && _variables[index].Equation is not null
                ? true
                : throw name.Error(0, $"a trend is removed from both sides, so '{name.Text}' must be observed and have an equation.");
        }
    }

    private int SolverInput(string name)
    {
        var symbol = _names.Symbols.GetValueOrDefault(name) is { Kind: NameKind.Parameter or NameKind.Constant } found
            ? found
            : throw _block.Error("solver", $"it needs a parameter or constant named '{name}'.");
        symbol.IsUsed = true;
        return symbol.Term!.Value;
    }

    private void RefuseUnused(Model model)
    {
        int[] needed = [.. Enumerable.Range(0, _observedCount), .. model.VariablesIn(model.SimulatedTerms)];
        int[] sides = [.. model.Moments.SelectMany(moment => new[] { moment.Data, moment.Model })];
        var reached = _graph.Reach([.. sides, .. model.StepTerms(needed), .. model.Solver?.Inputs ?? []]).ToHashSet();
        foreach (var (name, symbol) in _names.Symbols.Where(one => one.Value is { Declared: not null, Kind: NameKind.Parameter or NameKind.Shock }))
        {
            if (!symbol.IsUsed)
                throw symbol.Declared!.Error(0, $"the {symbol.Word} '{name}' is never used.");
            if (_graph[symbol.Term!.Value].Op == Op.Parameter && !reached.Contains(symbol.Term.Value))
                throw symbol.Declared!.Error(0, $"the parameter '{name}' is never used by anything that leads to an observed variable or a moment.");
        }
    }
}
