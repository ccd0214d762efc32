using ClusterEstimation.Jobs;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Methods.SimulatedMoments.Statistics;

/// <summary>Gives the language its statistics and filters, for the moments of a model. A user's own name hides one.</summary>
internal sealed class StatisticBinder
{
    private const string Mean = "mean";

    private static readonly string[] Summaries = ["sd", "var", "cov", "cor", "quantile", "ols"];
    private static readonly string[] Filters = ["hp", "within"];

    private readonly Graph _graph;
    private readonly Names _names;
    private readonly ExpressionBinder _binder;

    /// <summary>Null until the moments are read.</summary>
    private Scope? _scope;

    /// <summary>Outside any statistic in a formula of them, where a mean is that of each sample, and not the data's.</summary>
    private bool _isOutermost;

    public StatisticBinder(Graph graph, Names names, ExpressionBinder binder)
    {
        (_graph, _names, _binder) = (graph, names, binder);
        binder.Resolve = Resolve;
        binder.MoreFunctions = () => _scope is null ? [] : [.. Summaries, .. Filters];
    }

    public Definitions Definitions { get; } = new([], []);

    /// <summary>A derived series or payoff. It may be a formula of statistics, but a mean alone is the data's.</summary>
    public int Bind(Syntax syntax, Source source, Scope scope) =>
        Bind(syntax, source, scope, isFormula: !HasRows(syntax) && syntax.Names.Any(IsSummary));

    /// <summary>One side of a moment: a series, a formula, or each slope of a regression.</summary>
    public List<(string Name, int Term)> BindSide(Source source, Scope scope)
    {
        var (syntax, name) = (ExpressionParser.Parse(source), source.Text.Trim());
        if (syntax is not NameSyntax { Name: "ols", Arguments.Count: > 2 } call || !IsSummary(call))
            return [(name, Bind(syntax, source, scope, isFormula: !HasRows(syntax)))];

        (_scope, _isOutermost) = (scope, false);
        var series = SeriesOf(call.Arguments, source);
        return [.. ArgumentTexts(name).Index().Skip(1).Select(one => ($"{name}: {one.Item}", Slope(series, one.Index, call, source)))];
    }

    /// <summary>Of a call that is the whole text.</summary>
    private static IEnumerable<string> ArgumentTexts(string call)
    {
        var (start, depth) = (call.IndexOf('(', call.IndexOf("ols", StringComparison.Ordinal)) + 1, 0);
        for (var i = start; depth >= 0; i++)
        {
            depth += call[i] switch { '(' => 1, ')' => -1, _ => 0 };
            if (depth < 0 || (depth == 0 && call[i] == ','))
            {
                yield return call[start..i].Trim();
                start = i + 1;
            }
        }
    }

    private int Bind(Syntax syntax, Source source, Scope scope, bool isFormula)
    {
        (_scope, _isOutermost) = (scope, isFormula && scope != Scope.Analytic);
        var term = _binder.Bind(syntax, source, scope);
        if (!_graph.Leaves(Op.Statistic, term).Any())
            return term;
        if (_graph.Varies(term) || scope == Scope.Analytic)
            throw Mixed(source, syntax);
        return _graph.Reach(term).Any(id => _graph[id].IsJump && _graph.Leaves(Op.Statistic, id).Any())
            ? throw source.Error(0, "a formula of statistics must be smooth: it can have no comparison, 'if' or 'floor'.")
            : term;
    }

    private InputException Mixed(Source source, Syntax syntax) => source.Error(
        syntax.Names.FirstOrDefault(IsSummary)?.Offset ?? 0,
        "a statistic is one number for a whole sample, so it cannot stand inside a series or a known mean. "
        + "Combine statistics outside, as in mean((y - mean(y))^3) / sd(y)^3.");

    private bool IsOurs(NameSyntax name, string[] functions) =>
        name.Arguments is not null && functions.Contains(name.Name) && !_names.Symbols.ContainsKey(name.Name);

    private bool IsSummary(NameSyntax name) => IsOurs(name, Summaries);

    /// <summary>Whether anything outside its statistics varies from row to row.</summary>
    private bool HasRows(Syntax syntax) => syntax switch
    {
        NameSyntax name when name.Name == Mean || IsSummary(name) => false,
        NameSyntax name when IsOurs(name, Filters) => true,
        NameSyntax name when _names.Symbols.GetValueOrDefault(name.Name) is { } symbol =>
            symbol.Kind == NameKind.Variable || (symbol.Term is { } term && _graph.Varies(term)),
        _ => syntax.Parts.Any(HasRows),
    };

    private int? Resolve(Syntax syntax, Source source)
    {
        if (syntax is not NameSyntax call)
            return null;
        if (call is { Name: Mean, Arguments.Count: 1 } && _isOutermost)
            return Add(new Statistic(StatisticKind.Mean, SeriesOf(call.Arguments, source)));
        if (!IsSummary(call) && !IsOurs(call, Filters))
            return null;
        if (_scope is null)
        {
            throw source.Error(call.Offset,
                $"{call.Name}(…) needs a whole sample, so it can stand only in moments and derived series.");
        }

        var arguments = call.Arguments!;
        return (call.Name, arguments.Count) switch
        {
            ("var", 1) => Covariance(SeriesOf(arguments, source), 0, 0),
            ("sd", 1) => _graph.Apply(Op.Sqrt, Covariance(SeriesOf(arguments, source), 0, 0)),
            ("cov", 2) => Covariance(SeriesOf(arguments, source), 0, 1),
            ("cor", 2) => Correlation(SeriesOf(arguments, source)),
            ("quantile", 2) => Add(new Statistic(
                StatisticKind.Quantile, SeriesOf([arguments[0]], source), Probability: Number(arguments[1], source, below: 1))),
            ("ols", 2) => Slope(SeriesOf(arguments, source), 1, call, source),
            ("ols", > 2) =>
                throw source.Error(call.Offset, "with several regressors ols gives several slopes, so it must be a moment by itself."),
            ("hp", 2) => Add(new Filter(Series(arguments[0], source), Number(arguments[1], source, below: 1e12), Companions: [])),
            ("within", 1) => Add(new Filter(Series(arguments[0], source), Smoothing: null, Companions: [])),
            _ => throw source.Error(call.Offset, $"this is written {Usage(call.Name)}."),
        };
    }

    private static string Usage(string function) => function switch
    {
        "cov" or "cor" => $"{function}(x, y)",
        "quantile" => "quantile(x, 0.9)",
        "ols" => "ols(y, x1, x2, …)",
        "hp" => "hp(x, 1600), with the smoothing that suits the data's frequency",
        _ => $"{function}(x)",
    };

    private int Add(Statistic statistic) => Definitions.Add(_graph, statistic);

    private int Add(Filter filter) => Definitions.Add(_graph, filter);

    private int Covariance(int[] series, int first, int second) => Add(new Statistic(StatisticKind.Covariance, series, first, second));

    private int Correlation(int[] series)
    {
        int Deviation(int i) => _graph.Apply(Op.Sqrt, Covariance(series, i, i));
        return _graph.Apply(Op.Divide, _graph.Apply(Op.Divide, Covariance(series, 0, 1), Deviation(0)), Deviation(1));
    }

    private int Slope(int[] series, int regressor, NameSyntax call, Source source) => series.Distinct().Count() == series.Length
        ? Add(new Statistic(StatisticKind.Slope, series, regressor))
        : throw source.Error(call.Offset, "this regression has one series twice.");

    private double Number(Syntax syntax, Source source, double below) =>
        _graph.NumberAt(_binder.Bind(syntax, source, Scope.Constant)) is { } number && number > 0 && number < below
            ? number
            : throw source.Error(syntax.Offset, $"expected a fixed number above 0 and below {below:0.#e0}.".Replace("1e0", "1"));

    private int Series(Syntax syntax, Source source)
    {
        var wasOutermost = _isOutermost;
        _isOutermost = false;
        var term = _binder.Bind(syntax, source, _scope == Scope.Simulated ? Scope.Simulated : Scope.Data);
        _isOutermost = wasOutermost;
        return _graph.Leaves(Op.Statistic, term).Any() ? throw Mixed(source, syntax)
            : _graph.Varies(term) ? term
            : throw source.Error(syntax.Offset,
                "expected a series, which varies from row to row. A regression has its constant already.");
    }

    /// <summary>A unit's mean is over the rows that the statistic uses, so that a regression is the within estimator.</summary>
    private int[] SeriesOf(IReadOnlyList<Syntax> arguments, Source source)
    {
        int[] series = [.. arguments.Select(argument => Series(argument, source))];
        Filter? Within(int id) =>
            _graph[id] is { Op: Op.Variable, B: 0 } leaf && Definitions.FilterOf(leaf) is { Smoothing: null } filter ? filter : null;
        var inputs = Array.ConvertAll(series, id => Within(id)?.Input ?? id);
        return series.Length == 1 ? series : Array.ConvertAll(
            series, id => Within(id) is { } own ? Add(own with { Companions = inputs }) : id);
    }
}
