using System.Text.RegularExpressions;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Models.Language;

namespace ClusterEstimation.Methods.Regression.Formulas;

/// <summary>An expression in a formula.</summary>
internal sealed record FormulaTerm(Source Source, Syntax Syntax)
{
    /// <summary>As it was written.</summary>
    public string Name { get; init; } = Syntax is NameSyntax { Arguments: null } alone ? alone.Name : Source.Text;

    public static FormulaTerm Of(Piece piece) =>
        piece.Text == "" ? throw piece.Source.Error(0, "a term is missing here.") : new(piece.Source, piece.Parse());
}

/// <summary>An effect or a clustering: the groups of one term, or with a^b the cells of several.</summary>
internal sealed partial record Factor(Source Source, IReadOnlyList<FormulaTerm> Parts)
{
    public string Name => Source.Text;

    /// <summary>Those that are joined by +. Arithmetic there would quietly merge groups, so it needs brackets.</summary>
    public static IEnumerable<Factor> AllOf(Source source) => Piece.Split(source, Arithmetic()).Select(piece =>
        piece.Separator is "" or "+"
            ? new Factor(piece.Source, [.. Piece.Split(piece.Source, Caret()).Select(FormulaTerm.Of)])
            : throw piece.Source.Error(
                0, $"'{piece.Separator}' cannot join effects or clusters. Write a + b for both, and a^b for each pair "
                + "of their values. Put arithmetic in brackets."));

    [GeneratedRegex("[-+*/]")]
    private static partial Regex Arithmetic();

    [GeneratedRegex(@"[\^:]")]
    private static partial Regex Caret();
}

/// <summary>A formula as fixest writes it: <c>y ~ terms | effects | endogenous ~ instruments</c>.</summary>
internal sealed partial class Formula
{
    public const string Intercept = "intercept";

    private const string Example = "as in 'y ~ x + z', 'y ~ x | firm + year' or 'y ~ x | w ~ z1 + z2'";

    public Formula(Source source)
    {
        Source = source;
        var parts = Piece.Split(source, Bar());
        if (Piece.Split(parts[0].Source, Tilde()) is not [var left, var right])
            throw source.Error(0, $"expected an outcome, '~' and the regressors, {Example}.");
        Outcome = FormulaTerm.Of(left);
        var exogenous = Terms(right.Source, out var hasConstant);
        ReadLaterParts(parts[1..]);

        HasConstant = hasConstant || Effects.Count > 0;
        var intercept = new FormulaTerm(right.Source, new NumberSyntax(0, 1)) { Name = Intercept };
        Exogenous = hasConstant && Effects.Count == 0 ? [intercept, .. exogenous] : exogenous;
        Check();
    }

    public Source Source { get; }

    public FormulaTerm Outcome { get; }

    /// <summary>With the intercept first, if there is one.</summary>
    public IReadOnlyList<FormulaTerm> Exogenous { get; }

    public IReadOnlyList<FormulaTerm> Endogenous { get; private set; } = [];

    public IReadOnlyList<FormulaTerm> Instruments { get; private set; } = [];

    public IReadOnlyList<Factor> Effects { get; private set; } = [];

    /// <summary>As an intercept, or within the effects.</summary>
    public bool HasConstant { get; }

    public Roles Roles => new(Exogenous.Count, Instruments.Count, Endogenous.Count);

    /// <summary>The terms that have coefficients.</summary>
    public IReadOnlyList<FormulaTerm> Regressors => field ??= [.. Exogenous, .. Endogenous];

    /// <summary>Those that warnings are about. The intercept is seldom of interest, unless it is alone.</summary>
    public IEnumerable<(int Index, FormulaTerm Item)> Slopes =>
        Regressors.Index().Where(term => term.Item.Name != Intercept || Regressors.Count == 1);

    /// <summary>Every term, in the order of its role.</summary>
    public IReadOnlyList<FormulaTerm> Variables => field ??= [.. Exogenous, .. Instruments, .. Endogenous, Outcome];

    /// <summary>Which regressor this is; −1 if none.</summary>
    public int IndexOf(Syntax syntax)
    {
        var (shape, isIntercept) = (syntax.Shape, syntax is NameSyntax { Name: Intercept, Arguments: null });
        return syntax is NumberSyntax
            ? -1
            : Regressors.ToList().FindIndex(term => term.Syntax.Shape == shape || (isIntercept && term.Name == Intercept));
    }

    private static List<FormulaTerm> Terms(Source source, out bool hasConstant)
    {
        var terms = new List<FormulaTerm>();
        hasConstant = true;
        foreach (var piece in Piece.Split(source, PlusOrMinus()))
        {
            if ((piece.Separator, piece.Text) is ("-", "1") or (_, "0" or "-1"))
                hasConstant = false;
            else if (piece.Separator == "-")
                throw piece.Source.Error(0, "only the constant can be taken away, with '- 1'. Write a difference as I(a - b).");
            else if (piece.Text != "1")
                terms.Add(FormulaTerm.Of(piece));
        }

        return terms;
    }

    [GeneratedRegex(@"\|")]
    private static partial Regex Bar();

    [GeneratedRegex("~")]
    private static partial Regex Tilde();

    /// <summary>After an operand, so not as a sign; and not within a number such as 1e-3.</summary>
    [GeneratedRegex(@"(?<=[\w.)`]\s*)(?<!(?<![\w.])[0-9.]+[eE])[+-]|(?<=[+]\s*)[+]|^\+")]
    private static partial Regex PlusOrMinus();

    private void ReadLaterParts(List<Piece> parts)
    {
        if (parts is [.. var before, var last] && Piece.Split(last.Source, Tilde()) is [var endogenous, var instruments])
        {
            (Endogenous, Instruments, parts) = (Terms(endogenous.Source, out _), Terms(instruments.Source, out _), before);
            if (Endogenous.Count == 0 || Instruments.Count < Endogenous.Count)
            {
                throw last.Source.Error(
                    0, $"there are {Endogenous.Count} endogenous regressors and {Instruments.Count} instruments. "
                    + "It takes at least one of the first, and as many of the second.");
            }
        }

        if (parts.Count > 1 || parts.Exists(part => part.Text.Contains('~')))
            throw parts[^1].Source.Error(0, $"after the regressors come the effects, and then the instruments, {Example}.");
        if (parts is [{ Text: not "0" } effects])
            Effects = [.. Factor.AllOf(effects.Source)];
        if (Effects.Count > 2)
            throw Effects[2].Source.Error(0, "at most two effects can be absorbed. Give the others as dummies among the regressors.");
    }

    private void Check()
    {
        if (Regressors.Count == 0)
            throw Source.Error(0, "there is no coefficient to estimate.");
        if (Exogenous.FirstOrDefault(term => term.Syntax is BinarySyntax { Operator: "|", Left: NumberSyntax }) is { } mixed)
            throw mixed.Source.Error(0, "there are no random effects. Write a fixed one as in 'y ~ x | group'.");
        var absorbed = Effects.Where(effect => effect.Parts.Count == 1).Select(effect => effect.Parts[0]);
        if (absorbed.FirstOrDefault(effect => IndexOf(effect.Syntax) >= 0) is { } both)
        {
            throw both.Source.Error(
                0, $"{Wording.Quote(both.Name)} is a regressor, so it cannot be an effect too. "
                + "Instruments are written as in 'y ~ x | w ~ z1 + z2'.");
        }

        if (Variables.Count > ModelLimits.Entries)
            throw Source.Error(0, $"a formula may have at most {ModelLimits.Entries} terms.");

        var (shapes, names) = (new HashSet<string> { Outcome.Syntax.Shape }, new HashSet<string>());
        if (Variables.SkipLast(1).FirstOrDefault(term => !shapes.Add(term.Syntax.Shape) || !names.Add(term.Name)) is not { } twice)
            return;
        var advice = Instruments.Contains(twice) ? " The exogenous regressors are instruments without being named again."
            : Endogenous.Contains(twice) ? " Name an endogenous regressor only after the last '|'."
            : "";
        throw twice.Source.Error(0, $"{Wording.Quote(twice.Name)} is in the formula twice.{advice}");
    }
}
