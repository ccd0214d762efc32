using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.SimulatedMoments.Language;

/// <summary>A model's <c>derived</c>, <c>prices</c> and <c>moments</c>.</summary>
internal sealed class MomentBuilder(Block model, Graph graph, Names names, ExpressionBinder binder, List<Variable> variables, int observedCount)
{
    private readonly List<(Symbol Symbol, Syntax Value, Source Source)> _derived =
    [
        .. from source in model.Texts("derived")
           let equation = ExpressionParser.ParseEquation(source)
           select (names.Declare(source, NameKind.DerivedSeries, equation.Target), equation.Value, source),
    ];

    private readonly Dictionary<int, int> _payoffs = [];

    public List<Moment> Build()
    {
        foreach (var (symbol, value, source) in _derived)
            symbol.Term = WithinReach(binder.Bind(value, source, Scope.Data), source);
        foreach (var (name, value) in model.Definitions("prices"))
        {
            var price = names.VariableNamed(name);
            if (price >= observedCount)
                throw name.Error(0, $"'{name.Text}' is not under 'observed'.");
            _payoffs[price] = Simulable(binder.Bind(value, Scope.Simulated), value);
        }

        foreach (var (name, value) in model.Definitions("prices"))
        {
            var involved = graph.Leaves(Op.Variable, _payoffs[names.VariableNamed(name)]).Select(leaf => leaf.A).ToList();
            if (involved.Exists(_payoffs.ContainsKey))
                throw value.Error("a payoff cannot hold a price, since the simulation does not know it.");
            if (variables.Exists(variable => variable.IsDetrended))
                throw value.Error("a fitted trend uses the future, so prices cannot be matched to payoffs together with 'detrend'.");
        }

        var moments = new List<Moment>();
        foreach (var item in model.Items("moments"))
        {
            var moment = Read(item, model.KeyOf("moments"));
            if (moments.Find(other => other.Name == moment.Name || (other.Data, other.Model) == (moment.Data, moment.Model)) is { } twin)
                throw item.Place.Error($"{model.KeyOf("moments")}: this repeats the moment {Wording.Quote(twin.Name)}.");
            moments.Add(moment);
        }

        return moments;
    }

    private Moment Read(Node item, string key)
    {
        var sides = new Block(item as MapNode ?? new MapNode(item.Place, [new MapEntry("data", item.Place, item)]), key);
        RecordType.RefuseUnknownKeys(sides.Node, key, ["data", "simulated", "mean"]);
        var source = Source.Of(sides["data"] ?? throw sides.Error("data", "is missing; it is the moment's side in the data."), key);
        var data = WithinReach(binder.Bind(source, Scope.Data), source);
        if (!graph.Varies(data))
            throw source.Error(0, "a moment must depend on an observed variable.");
        var name = source.Text.Trim();
        switch (sides.Text("simulated"), sides.Text("mean"))
        {
            case (not null, not null):
                throw sides.Error("mean", "a moment is either simulated or has a known mean, not both.");
            case (_, { } mean):
                return new Moment(name, data, binder.Bind(mean, Scope.Analytic), IsAnalytic: true);
            case var (written, _):
                var simulated = written is null ? data : binder.Bind(written, Scope.Simulated);
                return new Moment(name, data, Simulable(WithPayoffs(simulated, written ?? source), written ?? source), IsAnalytic: false);
        }
    }

    private int WithPayoffs(int term, Source source)
    {
        if (!graph.Leaves(Op.Variable, term).Any(leaf => _payoffs.ContainsKey(leaf.A)))
            return term;
        return PriceRule.Breach(graph, term, _payoffs.ContainsKey) is { } breach
            ? throw source.Error(0, $"a price can be matched to its payoff only in a moment that {breach}.")
            : graph.Replace(term, leaf => _payoffs.TryGetValue(leaf.A, out var payoff) ? graph.Shift(payoff, leaf.B) : graph.Leaf(Op.Variable, leaf.A, leaf.B));
    }

    private int Simulable(int term, Source source) =>
        graph.Leaves(Op.Variable, term).Select(leaf => variables[leaf.A]).FirstOrDefault(variable => variable.Equation is null) is { } unknown
            ? throw source.Error(0, $"'{unknown.Name}' has no equation, so this cannot be simulated.")
            : WithinReach(term, source);

    private int WithinReach(int term, Source source) => graph.Leaves(Op.Variable, term).All(leaf => Math.Abs(leaf.B) <= ModelLimits.Shift)
        ? term
        : throw source.Error(0, $"its lags or leads add up to more than {ModelLimits.Shift}, which is the limit.");
}
