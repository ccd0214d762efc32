using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Reports.Answers;

/// <summary>The words for every setting, value and statistic: the user's, or else <see cref="DefaultLabels"/>.</summary>
internal sealed class Labels
{
    private readonly Designs _designs;
    private readonly IReadOnlyList<string>? _ofDesigns;
    private readonly Dictionary<string, string> _given = [];
    private readonly HashSet<string> _used = [];
    private readonly Dictionary<string, Dictionary<Datum, string>> _ofValues = [];

    public Labels(ReportLayout layout, Designs designs)
    {
        (_designs, _ofDesigns) = (designs, layout.Designs);
        foreach (var (key, label) in layout.Labels ?? new Dictionary<string, string>())
            _given[Tight(key)] = Display.Printable(label);
        if (_ofDesigns is { } names && (!designs.IsCampaign || names.Count != designs.Count || names.Distinct().Count() < names.Count))
            throw new SettingException(
                "report.designs", $"expected a different name for each of the job's {designs.Count:N0} designs.");
    }

    /// <summary>Whether designs have names, which stand in for the varied settings.</summary>
    public bool NamesDesigns => _ofDesigns is not null;

    /// <summary>The user's that nothing has asked for so far.</summary>
    public IEnumerable<string> Unused => _given.Keys.Except(_used);

    /// <summary>The last part of a key, as rho is of truth.parameters.rho.</summary>
    public static string ShortKey(string key) => key[(key.LastIndexOf('.') + 1)..];

    /// <summary>For a setting, a column or a statistic.</summary>
    public string Name(string key)
    {
        if (!_designs.Varied.Contains(key))
            return Given(Table.WithoutOwnPrefix(key)) ?? Display.Printable(OfColumn(Table.WithoutOwnPrefix(key)));
        var isAmbiguous = _designs.Varied.Count(other => ShortKey(other) == ShortKey(key)) > 1;
        var words = key == "data.column" ? key : isAmbiguous ? key.Replace('.', '_') : ShortKey(key);
        return Given(key) ?? Given(ShortKey(key)) ?? Display.Printable(OfColumn(words));
    }

    /// <summary>For one value, where a heading says what it is a value of.</summary>
    public string Value(string key, Datum value) => GivenValue(key, value) ?? Display.Printable(DefaultValue(key, value));

    /// <summary>For one value that stands alone. A number says whose it is, as in "ρ = 0.5".</summary>
    public string Condition(string key, Datum value) => value.Text is null && GivenValue(key, value) is null
        ? $"{Name(key)} = {Value(key, value)}"
        : Value(key, value);

    public string Conditions(IEnumerable<string> keys, IEnumerable<Datum> values) =>
        string.Join(", ", keys.Zip(values, Condition));

    public string Design(IReadOnlyList<Datum> design) =>
        _ofDesigns?.ElementAtOrDefault(_designs.NumberOf(design)) is { } name
            ? Display.Printable(name)
            : Conditions(_designs.Varied, design);

    /// <summary>For text that a figure of the method's own has, such as a series' name.</summary>
    public string Text(string text) => Given(text) ?? Display.Printable(text);

    private static string Tight(string key) => string.Join('=', key.Split('=', StringSplitOptions.TrimEntries));

    private string OfColumn(string name) =>
        name == FactTable.Interval ? $"{_designs.Percent}interval" : DefaultLabels.OfColumn(name);

    private string? Given(string key)
    {
        if (_given.Count == 0 || !_given.TryGetValue(Tight(key), out var label))
            return null;
        _used.Add(Tight(key));
        return label;
    }

    private string? GivenValue(string key, Datum value) => _given.Count == 0 ? null
        : Given($"{key}={value}") ?? Given($"{ShortKey(key)}={value}") ?? (value.Text is { } text ? Given(text) : null);

    private string DefaultValue(string key, Datum value)
    {
        if (key == FactTable.Statistic)
            return Name(value.ToString());
        if (_designs.Varied.Contains(key) && ShortKey(key) is not ("estimator" or "errors"))
        {
            if (!_ofValues.TryGetValue(key, out var known))
                known = _ofValues[key] = DefaultLabels.OfValues(_designs.ValuesOf(key), Name(key));
            return known.GetValueOrDefault(value) ?? Display.Short(value);
        }

        return (ShortKey(key), value.Text) switch
        {
            ("estimator" or "errors" or "test", ['[', .. var list, ']']) => DefaultLabels.OfMethod(list),
            ("estimator" or "baseline" or "errors" or "test", { } name) => DefaultLabels.OfMethod(name),
            ("parameter" or "other_parameter", { } name) => DefaultLabels.OfParameter(name),
            _ => Display.Short(value),
        };
    }
}
