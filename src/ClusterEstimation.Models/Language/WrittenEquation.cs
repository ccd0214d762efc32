using System.Text.RegularExpressions;

namespace ClusterEstimation.Models.Language;

/// <summary>The two sides of an equation, with offsets into its whole text.</summary>
internal sealed partial record WrittenEquation(Source Source, Syntax Left, Syntax Right)
{
    /// <summary>Its left side is a name alone.</summary>
    public static WrittenEquation OfVariable(Source source)
    {
        var (target, value) = ExpressionParser.ParseEquation(source);
        return new(source, target, value);
    }

    /// <summary>Either side may be any expression.</summary>
    public static WrittenEquation Of(Source source)
    {
        var signs = EqualsSign().Matches(source.Text);
        if (signs.Count != 1)
            throw source.Error(signs.Count > 1 ? signs[1].Index : 0, "expected two expressions with one '=' between them.");
        var at = signs[0].Index;
        var left = ExpressionParser.Parse(source.Part(0, source.Text[..at]));
        var right = ExpressionParser.Parse(source.Part(0, new string(' ', at + 1) + source.Text[(at + 1)..]));
        return new(source, left, right);
    }

    [GeneratedRegex("(?<![<>=!])=(?!=)")]
    private static partial Regex EqualsSign();
}
