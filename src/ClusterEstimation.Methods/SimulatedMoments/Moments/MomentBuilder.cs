using System.Globalization;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.SimulatedMoments.Statistics;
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
    private readonly StatisticBinder _statistics;
    private readonly Process _process;

    /// <summary>For each observed price, the payoff that it is the expectation of.</summary>
    private readonly Dictionary<int, int> _payoffs = [];

    private MomentBuilder(Block model)
    {
        _model = model;
        _builder = new ProcessBuilder(model);
        if (!model.Items("moments").Any(item => PublishedValue((item as MapNode)?["data"]) is not null))
            _builder.RequireObserved();
        _statistics = new StatisticBinder(Graph, Names, Binder);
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
            symbol.Term = WithinReach(_statistics.Bind(value, source, Scope.Data), source);
        ReadPrices(isDetrended: detrended.Count > 0);

        var conditions = new MomentConditions
        {
            Process = _process,
            Moments = ReadMoments(),
            Means = Binder.Means,
            Definitions = _statistics.Definitions,
            Detrended = detrended,
            HasCommonTrend = hasCommonTrend,
            HasMeasurementError = _model.Value<bool>("measurement_error") ?? false,
        };
        if (conditions.IsPublished && (Binder.Means.Count > 0 || _process.Given.Count > 0))
            throw _model.Error("moments", "published targets have no data, to give regressors or a mean(…) inside a series. Use var, sd or cov.");
        _builder.RefuseUnused(_process, conditions.Expanded(conditions.Terms));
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
            foreach (var moment in Read(Block.OrShorthand(item, key, shorthandFor: "data")))
            {
                bool IsTwin(Moment other) =>
                    other.Name == moment.Name || (other.Data, other.Model) == (moment.Data, moment.Model);
                if (moments.Find(IsTwin) is { } twin)
                    throw item.Place.Error($"{key}: this repeats the moment {Wording.Quote(twin.Name)}.");
                if (moments is [var first, ..] && KindOf(first) != KindOf(moment))
                    throw item.Place.Error($"{key}: this is {KindOf(moment)}, but the first is {KindOf(first)}. All must be of one kind.");
                moments.Add(moment);
            }
        }

        return moments.Count <= ModelLimits.Entries
            ? moments
            : throw _model.Error("moments", $"with each slope counted, there may be at most {ModelLimits.Entries}.");
    }

    private static string KindOf(Moment moment) => moment.Published switch
    {
        null => "computed from the data",
        { Error: null } => "published without an 'se'",
        _ => "published with an 'se'",
    };

    private static double? PublishedValue(Node? data) =>
        data is ScalarNode scalar && double.TryParse(scalar.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    /// <summary>One moment, or one for each slope of a regression.</summary>
    private List<Moment> Read(Block sides)
    {
        RecordType.RefuseUnknownKeys(sides.Node, sides.Key, ["data", "simulated", "mean", "se"]);
        var written = sides["data"] ?? throw sides.Error("data", "is missing; it is the moment's side in the data.");
        var (source, simulated, mean) = (Source.Of(written, sides.Key), sides.Text("simulated"), sides.Text("mean"));
        if (simulated is not null && mean is not null)
            throw sides.Error("mean", "a moment is either simulated or has a known mean, not both.");
        var place = mean ?? simulated ?? source;
        var inModel = place == source ? null : _statistics.BindSide(place, mean is null ? Scope.Simulated : Scope.Analytic);
        if (inModel is not null && PublishedValue(written) is { } value)
            return [ReadPublished(sides, value, inModel, place)];
        if (sides["se"] is not null)
            throw sides.Error("se", "only a published target has one, as in {simulated: sd(y), data: 1.72, se: 0.1}.");

        var inData = _statistics.BindSide(source, Scope.Data);
        if (inData.Exists(side => !DependsOnSample(WithinReach(side.Term, source))))
            throw source.Error(0, "a moment must depend on an observed variable.");
        if (inModel is not null && inModel.Count != inData.Count)
            throw place.Error(0, $"this gives {inModel.Count} numbers, but the data's side gives {inData.Count}.");
        return
        [
            .. inData.Zip(inModel ?? inData, (data, model) =>
                new Moment(data.Name, data.Term, mean is null ? Simulable(WithPayoffs(model.Term, place), place) : model.Term, mean is not null)),
        ];
    }

    private Moment ReadPublished(Block sides, double value, List<(string Name, int Term)> inModel, Source place)
    {
        if (inModel is not [var (name, term)])
            throw place.Error(0, "a published target is one number, so its regression can have only one regressor.");
        return new Moment(name, Graph.Number(value), Simulable(WithPayoffs(term, place), place), IsAnalytic: !DependsOnSample(term))
        {
            Published = new(value, sides.Value<double>("se", new("") { Above = 0 })),
        };
    }

    private bool DependsOnSample(int term) => Graph.Varies(term) || Graph.Leaves(Op.Statistic, term).Any();

    private IEnumerable<Term> VariablesBehind(int term) => Graph.Leaves(Op.Variable, _statistics.Definitions.Expand(Graph, [term]));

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
        var variables = VariablesBehind(term).Where(leaf => leaf.A >= 0).Select(leaf => _process.Variables[leaf.A]);
        if (variables.FirstOrDefault(variable => variable.Equation is null) is { } unknown)
            throw source.Error(0, $"'{unknown.Name}' has no equation, so this cannot be simulated. If it is a regressor, list it under 'given'.");
        return WithinReach(term, source);
    }

    private int WithinReach(int term, Source source)
    {
        if (VariablesBehind(term).Any(leaf => Math.Abs(leaf.B) > ModelLimits.Shift))
            throw source.Error(0, $"its lags or leads add up to more than {ModelLimits.Shift}, which is the limit.");
        return term;
    }
}
