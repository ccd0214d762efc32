using System.Globalization;
using ClusterEstimation.Jobs.Settings;
using Pidgin;
using static Pidgin.Parser;

namespace ClusterEstimation.Methods.SimulatedMoments.Language;

/// <summary>The grammar. From loosest to tightest: one comparison, + and −, * and /, a sign, and ^, which groups from the right.</summary>
internal static class ExpressionParser
{
    private static readonly Parser<char, int> Offset = Parser<char>.CurrentOffset;

    private static readonly Parser<char, char> Digit = Parser<char>.Token(char.IsAsciiDigit);

    private static readonly Parser<char, string> Name =
        Map((first, rest) => first + rest, Parser<char>.Token(IsNameStart), Parser<char>.Token(IsNamePart).ManyString()).Before(SkipWhitespaces);

    private static readonly Parser<char, Syntax> Expression = Grammar();

    private static readonly Parser<char, Syntax> WholeExpression = SkipWhitespaces.Then(Expression).Before(Parser<char>.End);

    private static readonly Parser<char, (NameSyntax, Syntax)> WholeEquation = Map(
        (offset, name, value) => (new NameSyntax(offset, name, null), value), SkipWhitespaces.Then(Offset), Name.Before(Char('=')), WholeExpression);

    public static bool IsName(string text) => text.Length is > 0 and <= ModelLimits.NameLength && IsNameStart(text[0]) && text.All(IsNamePart);

    public static Syntax Parse(Source source) => Parse(source, WholeExpression, _ => false);

    /// <summary>Reads <c>name = expression</c>.</summary>
    public static (NameSyntax Target, Syntax Value) ParseEquation(Source source) =>
        Parse(source, WholeEquation, offset => !source.Text.AsSpan(0, offset).Contains('='));

    private static bool IsNameStart(char c) => char.IsLetter(c);

    private static bool IsNamePart(char c) => char.IsLetter(c) || char.IsAsciiDigit(c) || c == '_';

    private static Parser<char, string> Symbol(params string[] symbols) => OneOf(symbols.Select(symbol => Try(String(symbol)))).Before(SkipWhitespaces);

    private static Parser<char, Syntax> Grammar()
    {
        var (expression, signed) = (Rec(() => Expression), (Parser<char, Syntax>?)null);
        var mantissa = Digit.SkipAtLeastOnce().Then(Char('.').Then(Digit.SkipMany()).Optional()).IgnoreResult().Or(Char('.').Then(Digit.SkipAtLeastOnce()));
        var exponent = Try(OneOf('e', 'E').Then(OneOf('+', '-').Optional()).Then(Digit.SkipAtLeastOnce())).Optional();
        var number = mantissa.Then(exponent).Slice((text, _) => double.Parse(text, CultureInfo.InvariantCulture)).Before(SkipWhitespaces);
        var arguments = expression.Separated(Symbol(",")).Between(Symbol("("), Symbol(")"));
        var atom = OneOf(
            Map(Syntax (offset, value) => new NumberSyntax(offset, value), Offset, number),
            Map(Syntax (offset, name, list) => new NameSyntax(offset, name, list.HasValue ? [.. list.Value] : null), Offset, Name, arguments.Optional()),
            expression.Between(Symbol("("), Symbol(")")));

        var power = Map((left, rest) => rest.HasValue ? rest.Value(left) : left, atom, Continuation(Symbol("^", "**"), Rec(() => signed!)).Optional());
        signed = Map(
            (offset, signs, operand) => signs.Length == 0 ? operand : new SignSyntax(offset, signs.Count('-') % 2 == 1, operand),
            Offset, Symbol("+", "-").ManyString(), power);
        var sum = Chain(Chain(signed, "*", "/"), "+", "-");
        return Map((left, rest) => rest.HasValue ? rest.Value(left) : left, sum, Continuation(Symbol("<=", ">=", "==", "!=", "<", ">"), sum).Optional());
    }

    private static Parser<char, Func<Syntax, Syntax>> Continuation(Parser<char, string> symbol, Parser<char, Syntax> operand) =>
        Map(Func<Syntax, Syntax> (offset, written, right) => left => new BinarySyntax(offset, written, left, right), Offset, symbol, operand);

    private static Parser<char, Syntax> Chain(Parser<char, Syntax> operand, params string[] symbols) =>
        Map((first, rest) => rest.Aggregate(first, (left, next) => next(left)), operand, Continuation(Symbol(symbols), operand).Many());

    private static T Parse<T>(Source source, Parser<char, T> parser, Func<int, bool> isLeftOfEquals)
    {
        CheckSize(source);
        var result = parser.Parse(source.Text);
        if (result.Success)
            return result.Value;

        var (text, offset) = (source.Text, Math.Min((int)result.Error!.ErrorOffset, source.Text.Length));
        var before = text.AsSpan(0, offset).TrimEnd();
        throw source.Error(offset, text.ElementAtOrDefault(offset) switch
        {
            _ when isLeftOfEquals(offset) => "an equation is a variable's name, '=' and an expression, as in 'y = rho * y(-1) + e'.",
            _ when offset == text.Length => "the expression ends too soon.",
            '=' => "unexpected '='. To compare, write '=='.",
            '<' or '>' => "unexpected comparison. To join two, multiply them: (a < x) * (x < b).",
            '[' or '{' or '_' => $"unexpected '{text[offset]}'. Brackets are round, and a lag is written y(-1).",
            ',' => "unexpected ','. Write numbers with a decimal point.",
            '?' => "unexpected '?'. A conditional is written if(condition, a, b).",
            var c when (IsNamePart(c) || c == '(') && before is [.., var last] && (IsNamePart(last) || last == ')') =>
                "an operator is missing here. Write '*' to multiply.",
            var c => $"unexpected {Wording.Quote(char.IsSurrogate(c) || char.IsControl(c) ? $"U+{(int)c:X4}" : $"{c}")}.",
        });
    }

    /// <summary>Parsing recurses at each bracket and power, so they are counted first.</summary>
    private static void CheckSize(Source source)
    {
        var text = source.Text;
        if (text.Length > ModelLimits.Characters)
            throw source.Error($"an expression may have at most {ModelLimits.Characters:N0} characters. Split it into several equations.");
        var (open, powers) = (new Stack<int>(), 0);
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] == '(')
                open.Push(i);
            else if (text[i] == ')' && !open.TryPop(out _))
                throw source.Error(i, "this bracket closes nothing.");
            if (open.Count > ModelLimits.Brackets)
                throw source.Error(i, $"brackets are nested more than {ModelLimits.Brackets} deep.");
            if ((text[i] == '^' || text.AsSpan(i).StartsWith("**")) && ++powers > ModelLimits.Entries)
                throw source.Error(i, $"an expression may have at most {ModelLimits.Entries} powers.");
        }

        if (open.TryPop(out var unclosed))
            throw source.Error(unclosed, "this bracket is never closed.");
    }
}
