using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Methods.SimulatedMoments.Moments;

/// <summary>Checks a model's block, and makes its process and its moment conditions.</summary>
internal sealed class MomentBuilder
{
    private readonly Block _model;
    private readonly ProcessBuilder _builder;
    private readonly List<(Symbol Symbol, Syntax Value, Source Source)> _derived = [];
    private readonly Process _process;

    /// <summary>For each observed price, the payoff that it is the expectation of.</summary>
    private readonly Dictionary<int, int> _payoffs = [];

    private MomentBuilder(Block model)
    {
        _model = model;
        _builder = new ProcessBuilder(model);
        foreach (var source in model.Texts("derived"))
        {
            var (target, value) = ExpressionParser.ParseEquation(source);
            _derived.Add((Names.Declare(source, NameKind.DerivedSeries, target), value, source));
        }

        _process = _builder.Build();
    }

    /// <summary>The keys of a model's block that do not belong to its process.</summary>
    public static IReadOnlyList<string> Keys { get; } =
        ["detrend", "common_trend", "derived", "prices", "moments", "measurement_error"];

    private Graph Graph => _builder.Graph;

    private Names Names => _builder.Names;

    private ExpressionBinder Binder => _builder.Binder;

    public static MomentConditions Build(MapNode block, string key) => new MomentBuilder(new Block(block, key)).Build();

    private MomentConditions Build()
    {
        var detrended = _model.Texts("detrend").Select(DetrendedVariable).ToHashSet();
        var hasCommonTrend = _model.Value<bool>("common_trend") ?? false;
        if (hasCommonTrend && detrended.Count < 2)
            throw _model.Error("common_trend", "needs at least two variables under 'detrend'.");
        foreach (var (symbol, value, source) in _derived)
            symbol.Term = WithinReach(Binder.Bind(value, source, Scope.Data), source);
        ReadPrices(isDetrended: detrended.Count > 0);

        var conditions = new MomentConditions
        {
            Process = _process,
            Moments = ReadMoments(),
            Means = Binder.Means,
            Detrended = detrended,
            HasCommonTrend = hasCommonTrend,
            HasMeasurementError = _model.Value<bool>("measurement_error") ?? false,
        };
        _builder.RefuseUnused(_process, conditions.Terms);
        return conditions;
    }

    private int DetrendedVariable(Source name)
    {
        var variable = Names.VariableNamed(name);
        if (variable < _process.ObservedCount && _process.Variables[variable].Equation is not null)
            return variable;
        throw name.Error(0, $"a trend is removed from both sides, so '{name.Text}' must be observed and have an equation.");
    }

    private void ReadPrices(bool isDetrended)
    {
        foreach (var (name, value) in _model.Definitions("prices"))
        {
            var price = Names.VariableNamed(name);
            if (price >= _process.ObservedCount)
                throw name.Error(0, $"'{name.Text}' is not under 'observed'.");
            _payoffs[price] = Simulable(Binder.Bind(value, Scope.Simulated), value);
        }

        foreach (var (name, value) in _model.Definitions("prices"))
        {
            if (HoldsPrice(_payoffs[Names.VariableNamed(name)]))
                throw value.Error("a payoff cannot hold a price, since the simulation does not know it.");
            if (isDetrended)
            {
                throw value.Error(
                    "a fitted trend uses the future, so prices cannot be matched to payoffs together with 'detrend'.");
            }
        }
    }

    private List<Moment> ReadMoments()
    {
        var key = _model.KeyOf("moments");
        var moments = new List<Moment>();
        foreach (var item in _model.Items("moments"))
        {
            var moment = Read(Block.OrShorthand(item, key, shorthandFor: "data"));
            bool IsTwin(Moment other) =>
                other.Name == moment.Name || (other.Data, other.Model) == (moment.Data, moment.Model);
            if (moments.Find(IsTwin) is { } twin)
                throw item.Place.Error($"{key}: this repeats the moment {Wording.Quote(twin.Name)}.");
            moments.Add(moment);
        }

        return moments;
    }

    private Moment Read(Block sides)
    {
        RecordType.RefuseUnknownKeys(sides.Node, sides.Key, ["data", "simulated", "mean"]);
        var written = sides["data"] ?? throw sides.Error("data", "is missing; it is the moment's side in the data.");
        var source = Source.Of(written, sides.Key);
        var data = WithinReach(Binder.Bind(source, Scope.Data), source);
        if (!Graph.Varies(data))
            throw source.Error(0, "a moment must depend on an observed variable.");

        var name = source.Text.Trim();
        var simulated = sides.Text("simulated");
        if (sides.Text("mean") is { } mean)
        {
            if (simulated is not null)
                throw sides.Error("mean", "a moment is either simulated or has a known mean, not both.");
            return new Moment(name, data, Binder.Bind(mean, Scope.Analytic), IsAnalytic: true);
        }

        var term = simulated is null ? data : Binder.Bind(simulated, Scope.Simulated);
        var place = simulated ?? source;
        return new Moment(name, data, Simulable(WithPayoffs(term, place), place), IsAnalytic: false);
    }

    private bool HoldsPrice(int term) => Graph.Leaves(Op.Variable, term).Any(leaf => _payoffs.ContainsKey(leaf.A));

    private int WithPayoffs(int term, Source source)
    {
        if (!HoldsPrice(term))
            return term;
        if (PriceRule.Breach(Graph, term, _payoffs.ContainsKey) is { } breach)
            throw source.Error(0, $"a price can be matched to its payoff only in a moment that {breach}.");
        return Graph.Replace(term, leaf => _payoffs.TryGetValue(leaf.A, out var payoff)
            ? Graph.Shift(payoff, leaf.B)
            : Graph.Leaf(Op.Variable, leaf.A, leaf.B));
    }

    private int Simulable(int term, Source source)
    {
        var variables = Graph.Leaves(Op.Variable, term).Select(leaf => _process.Variables[leaf.A]);
        if (variables.FirstOrDefault(variable => variable.Equation is null) is { } unknown)
            throw source.Error(0, $"'{unknown.Name}' has no equation, so this cannot be simulated.");
        return WithinReach(term, source);
    }

    private int WithinReach(int term, Source source)
    {
        if (Graph.Leaves(Op.Variable, term).Any(leaf => Math.Abs(leaf.B) > ModelLimits.Shift))
            throw source.Error(0, $"its lags or leads add up to more than {ModelLimits.Shift}, which is the limit.");
        return term;
    }
}
