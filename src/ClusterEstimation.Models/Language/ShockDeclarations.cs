using System.Text.RegularExpressions;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Language;

/// <summary>A model's <c>shocks</c>: a list of normal ones, or a block with the law of each.</summary>
internal sealed partial class ShockDeclarations
{
    private readonly Graph _graph;
    private readonly Names _names;
    private readonly ExpressionBinder _binder;
    private readonly PanelShape? _panel;
    private readonly List<(Symbol Symbol, Source? Law)> _declared = [];

    /// <summary>The names that stand for a row's place, and are supplied as shocks are.</summary>
    private readonly List<(Symbol Symbol, ShockLaw Law)> _places = [];

    private readonly Symbol _time = new(NameKind.Shock, null);

    public ShockDeclarations(Graph graph, Names names, ExpressionBinder binder, PanelShape? panel)
    {
        (_graph, _names, _binder, _panel) = (graph, names, binder, panel);
        names.Symbols["time"] = _time;
        binder.Laws = Laws = new ShockLaws(graph);
    }

    public ShockLaws Laws { get; }

    public void Declare(Block model)
    {
        var shocks = model["shocks"] is MapNode
            ? model.Definitions("shocks").Select(one => (one.Name, Law: (Source?)one.Value))
            : model.Texts("shocks").Select(name => (Name: name, Law: (Source?)null));
        _declared.AddRange(shocks.Select(one => (_names.Declare(one.Name, NameKind.Shock), one.Law)));
        var expressions = model.Texts("equations").Concat(model.Definitions("initial").Select(one => one.Value));
        if (_panel is not null || expressions.Any(one => one.Text.Contains("time", StringComparison.Ordinal)))
            _places.Add((_time, ShockLaw.Time));
    }

    /// <summary>A regressor, which is supplied as a shock is.</summary>
    public void DeclareGiven(Symbol symbol) => _places.Add((symbol, ShockLaw.Given));

    /// <summary>Whether a shock is drawn at every step, with a mean of zero.</summary>
    public bool IsSurprise(Symbol shock) => _declared.Exists(
        one => ReferenceEquals(one.Symbol, shock) && (one.Law is null || CentredLaw().IsMatch(one.Law.Text)));

    /// <summary>After all of the model's own names, which hide these.</summary>
    /// <param name="mentioned">Without a panel's shape, the names that the model uses. Only those get a column.</param>
    public void DeclarePanelNames(IReadOnlySet<string> mentioned)
    {
        if (_panel is null)
        {
            (string, ShockLaw)[] names = [("unit", ShockLaw.Unit), ("units", ShockLaw.Units), ("sample_size", ShockLaw.UnitSize)];
            foreach (var (name, law) in names)
            {
                if (mentioned.Contains(name) && _names.Symbols.TryAdd(name, new Symbol(NameKind.Shock, null)))
                    _places.Add((_names.Symbols[name], law));
            }

            return;
        }

        Symbol Constant(int value) => new(NameKind.Constant, null) { Term = _graph.Number(value) };
        Symbol Place(ShockLaw law)
        {
            _places.Add((new Symbol(NameKind.Shock, null), law));
            return _places[^1].Symbol;
        }

        var (size, unit) = (Place(ShockLaw.UnitSize), Place(ShockLaw.Unit));
        _names.Symbols.TryAdd("unit", unit);
        _names.Symbols.TryAdd("units", Constant(_panel.Units));
        _names.Symbols.TryAdd("sample_size", _panel.Sizes.Distinct().Count() == 1 ? Constant(_panel.Sizes[0]) : size);
    }

    public void Bind()
    {
        foreach (var (symbol, law) in _declared)
            symbol.Term = law is null ? Laws.Column(ShockLaw.Normal) : Draw(law);

        // Last, so that these columns move no shock to another random stream.
        foreach (var (symbol, law) in _places)
            symbol.Term = Laws.Column(law);
    }

    [GeneratedRegex(@"(?<=[\s)])per\s+(?<span>\S+)\s*$", RegexOptions.RightToLeft)]
    private static partial Regex SpanWords();

    [GeneratedRegex(@"^\s*(normal|logistic|t\s*\(.*\))\s*$")]
    private static partial Regex CentredLaw();

    private int Draw(Source written)
    {
        var words = SpanWords().Match(written.Text);
        var span = words.Groups["span"].Value switch
        {
            "" => ShockSpan.Row,
            "unit" => ShockSpan.Unit,
            "time" => ShockSpan.Time,
            _ => throw written.Error(words.Index, "expected 'per unit' or 'per time'."),
        };
        var law = words.Success ? written.Part(0, written.Text[..words.Index].TrimEnd()) : written;
        return Laws.Draw(ExpressionParser.Parse(law), law, span, argument => _binder.Bind(argument, law, Scope.Constant));
    }
}
