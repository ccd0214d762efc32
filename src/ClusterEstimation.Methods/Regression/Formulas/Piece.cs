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

        foreach (var match in separators.Matches(Blanked(source.Text, hidesBrackets: true)).AsEnumerable())
        {
            Add(match.Index);
            (start, separator) = (match.Index + match.Length, match.Value);
        }

        Add(source.Text.Length);
        return pieces;
    }

    /// <summary>As an expression, in which a:b is a product.</summary>
    public Syntax Parse()
    {
        var visible = Blanked(Text, hidesBrackets: false);
        return ExpressionParser.Parse(Source.Part(0, string.Concat(Text.Select((c, i) => visible[i] == ':' ? '*' : c))));
    }

    /// <summary>The text with an underscore for each character within backticks, and perhaps within brackets.</summary>
    private static string Blanked(string text, bool hidesBrackets)
    {
        var (blanked, depth, isQuoted) = (text.ToCharArray(), 0, false);
        foreach (ref var c in blanked.AsSpan())
        {
            isQuoted ^= c == '`';
            depth += isQuoted ? 0 : c == '(' ? 1 : c == ')' ? -1 : 0;
            c = isQuoted || (hidesBrackets && depth > 0) ? '_' : c;
        }

        return new string(blanked);
    }
}
