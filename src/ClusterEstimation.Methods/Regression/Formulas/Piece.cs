using System.Text.RegularExpressions;
using ClusterEstimation.Models.Language;

namespace ClusterEstimation.Methods.Regression.Formulas;

/// <summary>Part of a formula or a test, between two of its separators.</summary>
/// <param name="Source">Its text, without the spaces around it.</param>
/// <param name="Separator">The one before it; empty for the first.</param>
internal sealed record Piece(Source Source, string Separator)
{
    public string Text => Source.Text;

    /// <summary>Cuts text wherever a separator stands outside brackets and backticks.</summary>
    public static List<Piece> Split(Source source, Regex separators)
    {
        var (pieces, start, separator) = (new List<Piece>(), 0, "");
        void Add(int end)
        {
            var text = source.Text[start..end];
            pieces.Add(new Piece(source.Part(end - text.TrimStart().Length, text.Trim()), separator));
        }

        foreach (var match in separators.Matches(Blanked(source.Text)).AsEnumerable())
        {
            Add(match.Index);
            (start, separator) = (match.Index + match.Length, match.Value);
        }

        Add(source.Text.Length);
        return pieces;
    }

    public Syntax Parse() => ExpressionParser.Parse(Source);

    /// <summary>The text with an underscore for each character within backticks or brackets.</summary>
    private static string Blanked(string text)
    {
        var (blanked, depth, isQuoted) = (text.ToCharArray(), 0, false);
        foreach (ref var c in blanked.AsSpan())
        {
            isQuoted ^= c == '`';
            depth += isQuoted ? 0 : c == '(' ? 1 : c == ')' ? -1 : 0;
            c = isQuoted || depth > 0 ? '_' : c;
        }

        return new string(blanked);
    }
}
