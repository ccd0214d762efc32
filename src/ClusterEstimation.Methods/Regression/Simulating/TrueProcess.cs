using System.Globalization;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Regression.Formulas;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Regression.Simulating;

/// <summary>A process that samples of one shape are drawn from. Ask for its names first, and then for a plan.</summary>
internal sealed class TrueProcess : IModelNames
{
    public const int MostRows = 10_000_000;
    public const string UnitsDescription = "The units of a panel, or clusters: by default 1, or as many as sample_size lists.";
    public const string SizesDescription = "The rows of each unit, or a list of them, which repeats if there are more units.";

    private const long MostSteps = 2_000_000_000;

    /// <summary>The share of its start that a variable may keep at date 0.</summary>
    private const double Forgotten = 0.001;

    private readonly Block _block;
    private readonly ProcessBuilder _builder;
    private readonly Process _process;
    private readonly int? _burn;

    /// <param name="truth">The model and its parameters.</param>
    /// <param name="shape">The sample's.</param>
    /// <param name="parametersKey">The key that the parameters stand under.</param>
    public TrueProcess(PanelTruth truth, PanelShape shape, string parametersKey)
    {
        (Shape, _block) = (shape, new Block(WithValues(truth, parametersKey), truth.Model.Key));
        _builder = new ProcessBuilder(_block, shape);
        _process = _builder.Build();
        _burn = truth.Burn ?? (_block["burn"] is null ? null : _process.Burn);
        foreach (var name in _block.Texts("observed"))
            Variable(new NamedColumn(name.Text, name, 0));
    }

    public PanelShape Shape { get; }

    /// <summary>Those under <c>observed</c>, or else all the model's variables and shocks.</summary>
    public List<NamedColumn> Observed => _block["observed"] is not null
        ? [.. _block.Texts("observed").DistinctBy(name => name.Text).Select(name => new NamedColumn(name.Text, name, 0))]
        :
        [
            .. from one in _builder.Names.Symbols
               where one.Value is { Kind: NameKind.Variable or NameKind.Shock, Declared: not null }
               orderby one.Value.Kind descending
               select new NamedColumn(one.Key, one.Value.Declared!, 0),
        ];

    /// <summary>The shape and the parameters, for a sentence.</summary>
    public string Description
    {
        get
        {
            var (least, most) = (Shape.Sizes.Min(), Shape.Sizes.Max());
            var rows = least == most ? $"{least:N0} rows" : $"{least:N0} to {most:N0} rows";
            var values = string.Join(", ", _process.ParameterValues.Select(one => $"{one.Key} = {one.Value}"));
            return $"{(Shape.Units == 1 ? "" : $"{Shape.Units:N0} units with ")}{rows}{(values == "" ? "" : $", at {values}")}";
        }
    }

    /// <summary>The names under <c>fixed</c>.</summary>
    public List<Source> Fixed => [.. _block.Texts("fixed")];

    public static PanelShape ShapeOf(int? units, IReadOnlyList<int> sizes)
    {
        if (sizes.Count == 0)
            throw new SettingException("sample_size", "give the rows of at least one unit.");
        if (units % sizes.Count > 0)
            throw new SettingException("units", $"must be a multiple of the {sizes.Count} sizes under sample_size, not {units}.");
        var shape = new PanelShape(units ?? sizes.Count, sizes);
        return shape.Rows <= MostRows
            ? shape
            : throw new SettingException(
                "sample_size", $"a sample may have at most {MostRows:N0} rows over all its units, not {shape.Rows:N0}.");
    }

    public bool Has(string name) => _builder.Names.Symbols.ContainsKey(name);

    public double? ValueOf(string name)
    {
        if (_builder.Names.Symbols.GetValueOrDefault(name) is not { Kind: NameKind.Parameter or NameKind.Constant } symbol)
            return null;
        symbol.IsUsed = true;
        return _process.Hoisted(_process.Start)[symbol.Term!.Value];
    }

    /// <summary>The value of an expression in parameters and constants.</summary>
    public double Evaluate(Source expression)
    {
        var term = _builder.Binder.Bind(expression, Scope.Constant);
        var value = _process.Hoisted(_process.Start)[term];
        return double.IsFinite(value) ? value : throw expression.Error($"this is {value}, and must be a finite number.");
    }

    public int Variable(NamedColumn column)
    {
        var known = _builder.Names.Symbols.Where(one => one.Value.Kind is NameKind.Variable or NameKind.Shock).Select(one => one.Key);
        return _builder.Record(column.Name) ?? throw column.Error(
            $"the model has no variable or shock {Wording.Quote(column.Name)}. "
            + $"{Wording.Suggest(column.Name, known, "names")}");
    }

    /// <summary>Whether some variables differ from one replication to the next.</summary>
    public bool IsRandom(IEnumerable<int> variables) => PanelPlan.ShocksOf(_process, variables).Except(FixedShocks())
        .Any(shock => _process.Shocks[shock] is ShockLaw.Normal or ShockLaw.Uniform);

    public PanelPlan Plan(int[] recorded, Window margins)
    {
        var plan = new PanelPlan(_process, Shape, recorded, margins) { FixedShocks = FixedShocks() };
        plan = plan with { Burn = _burn ?? (plan.History > 0 ? _process.Burn : 0) };
        return plan.Steps <= MostSteps ? plan : throw _block.Error(
            "burn", $"with its burn-in a sample takes {plan.Steps:N0} steps, and the limit is {MostSteps:N0}. Set burn lower, and draw the start under 'initial'.");
    }

    /// <summary>
    /// Refuses a lag that reaches back to where a variable follows neither its equation nor the model's own start.
    /// </summary>
    public void RequireStarted(NamedColumn column, int lag, PanelPlan plan)
    {
        var variable = Variable(column);
        if (lag - plan.DatesBeforeStart(variable) is var needed && needed > plan.Burn)
        {
            throw column.Error(
                $"{column.Name}(-{lag}) reaches back to date {1 - lag}, but the equations start at date {1 - plan.Burn}, "
                + $"and give {column.Name} no value there. Set burn to at least {needed}.");
        }
    }

    /// <summary>After all that uses its names has been read.</summary>
    public void RefuseUnused()
    {
        foreach (var (name, symbol) in _builder.Names.Symbols)
        {
            if (symbol is { Kind: NameKind.Parameter or NameKind.Shock, Declared: { } declared, IsUsed: false })
                throw declared.Error(0, $"the {symbol.Word} '{name}' is never used.");
        }
    }

    /// <summary>A burn-in that nobody chose must not shape the sample, as it would a random walk's.</summary>
    public IEnumerable<ResultWarning> Warnings(PanelPlan plan, long seed)
    {
        if (_burn is not null || plan.History == 0)
            yield break;
        var atDateZero = plan with { Shape = new PanelShape(1, [1]), Recorded = plan.Stored, Margins = new Window(1, 0) };
        LaneMatrix<Lane64> Run(double nudge) => new PanelRunner<Lane64>(atDateZero, seed, nudge).Run(0, new Workspace<Lane64>());

        const double Nudge = 0.01;
        var (usual, nudged) = (Run(0), Run(Nudge));
        var kept = Enumerable.Range(0, usual.Rows).Where(i => Math.Abs(nudged[i, 0].Value - usual[i, 0].Value) > Forgotten * Nudge);
        if (kept.Select(i => _process.Variables[plan.Stored[i]].Name).ToArray() is [_, ..] names)
        {
            yield return new ResultWarning(
                "start-not-forgotten",
                $"Each unit starts {plan.Burn} dates before its first row, and by then {Words.And(names)} still "
                + $"{(names.Length == 1 ? "depends" : "depend")} on that start. "
                + "For a random walk from its initial value, set 'burn: 0'. "
                + "For a persistent series, raise burn, or draw the start under 'initial' and set 'burn: 0'.");
        }
    }

    private static MapNode WithValues(PanelTruth truth, string key)
    {
        var block = truth.Model.Block;
        List<string> known = [.. new Block(block, truth.Model.Key).Entries("parameters").Select(one => one.Name.Text)];
        foreach (var (name, value) in truth.Parameters ?? new Dictionary<string, double>())
        {
            if (!known.Contains(name))
            {
                throw new SettingException(
                    $"{key}.{name}", $"the model has no such parameter. {Wording.Suggest(name, known, "parameters")}");
            }

            block = block.With(["parameters", name], new ScalarNode(block.Place, value.ToString(CultureInfo.InvariantCulture)));
        }

        return block;
    }

    private HashSet<int> FixedShocks() =>
        [.. PanelPlan.ShocksOf(_process, [.. Fixed.Select(name => Variable(new NamedColumn(name.Text, name, 0)))])];
}
