using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.SimulatedMoments.Language;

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
internal sealed class Names
{
    public OrderedDictionary<string, Symbol> Symbols { get; } = [];

    public Symbol Declare(Source source, NameKind kind, NameSyntax? within = null)
    {
        var (name, offset) = (within?.Name ?? source.Text, within?.Offset ?? 0);
        if (!ExpressionParser.IsName(name))
            throw source.Error(
                offset, $"{Wording.Quote(name)} is no name. One has up to {ModelLimits.NameLength} letters, digits and underscores, a letter first.");
        if (ExpressionBinder.Functions.Contains(name))
            throw source.Error(offset, $"'{name}' is a function; choose another name.");
        if (Symbols.TryGetValue(name, out var other))
        {
            throw source.Error(offset, other.Declared is null
                ? $"the language gives '{name}' a meaning; choose another name."
                : $"'{name}' is already a {other.Word}{(other.Declared.Node.Place.Line > 0 ? $" ({other.Declared.Node.Place})" : "")}.");
        }

        return Symbols[name] = new Symbol(kind, source);
    }

    /// <summary>A name written alone, which must be a variable.</summary>
    public int VariableNamed(Source source) => Symbols.GetValueOrDefault(source.Text) is { Kind: NameKind.Variable, Variable: { } index }
        ? index
        : throw source.Error(0, $"{Wording.Quote(source.Text)} is not a variable. "
            + Wording.Suggest(source.Text, Symbols.Where(one => one.Value.Kind == NameKind.Variable).Select(one => one.Key), "variables"));
}
