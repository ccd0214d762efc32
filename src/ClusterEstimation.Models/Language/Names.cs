using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Models.Language;

internal enum NameKind
{
    Parameter,
    Constant,
    Shock,
    Variable,
    DerivedSeries,
}

/// <summary>What a name stands for.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Declared">Where; null if the language supplies it.</param>
internal sealed record Symbol(NameKind Kind, Source? Declared)
{
    /// <summary>Its current value; null until its definition has been read.</summary>
    public int? Term { get; set; }

    /// <summary>The variable that holds its past values.</summary>
    public int? Variable { get; set; }

    public bool IsUsed { get; set; }

    public string Word => Kind == NameKind.DerivedSeries ? "derived series" : ChoiceType.Word(Kind);
}

/// <summary>The one table of a model's names.</summary>
/// <param name="functions">The model's functions, whose names nothing else may take.</param>
internal sealed class Names(IReadOnlyList<string> functions)
{
    public OrderedDictionary<string, Symbol> Symbols { get; } = [];

    /// <param name="source">The name, or an equation that starts with it.</param>
    /// <param name="kind">What it is.</param>
    /// <param name="within">The name, where the source is an equation.</param>
    public Symbol Declare(Source source, NameKind kind, NameSyntax? within = null)
    {
        var name = within?.Name ?? source.Text;
        if (WhyNotAvailable(name) is { } problem)
            throw source.Error(within?.Offset ?? 0, problem);
        return Symbols[name] = new Symbol(kind, source);
    }

    /// <summary>A name written alone, which must be a variable.</summary>
    public int VariableNamed(Source source)
    {
        if (Symbols.GetValueOrDefault(source.Text) is { Kind: NameKind.Variable, Variable: { } index })
            return index;
        var variables = Symbols.Where(one => one.Value.Kind == NameKind.Variable).Select(one => one.Key);
        var suggestion = Wording.Suggest(source.Text, variables, "variables");
        throw source.Error(0, $"{Wording.Quote(source.Text)} is not a variable. {suggestion}");
    }

    private string? WhyNotAvailable(string name)
    {
        if (!ExpressionParser.IsName(name))
        {
            return $"{Wording.Quote(name)} is no name. "
                + $"One has up to {ModelLimits.NameLength} letters, digits and underscores, a letter first.";
        }

        if (functions.Contains(name))
            return $"'{name}' is a function; choose another name.";
        return Symbols.GetValueOrDefault(name) switch
        {
            null => null,
            { Declared: null } => $"the language gives '{name}' a meaning; choose another name.",
            { Declared.Node.Place: { Line: > 0 } place } other => $"'{name}' is already a {other.Word} ({place}).",
            var other => $"'{name}' is already a {other.Word}.",
        };
    }
}
