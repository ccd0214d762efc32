using System.Globalization;
using Pidgin;
using static Pidgin.Parser;

namespace ClusterEstimation.Models.Language;

/// <summary>
/// The grammar. From loosest to tightest: or, and, not, one comparison, + and −, * and /, a sign, a formula's :, and ^,
/// which groups from the right.
/// </summary>
internal static class ExpressionParser
{
    private static readonly Parser<char, int> Offset = Parser<char>.CurrentOffset;

    private static readonly Parser<char, char> Digit = Parser<char>.Token(char.IsAsciiDigit);

    private static readonly Parser<char, string> Name =
        Map((first, rest) => first + rest, Parser<char>.Token(IsNameStart), Parser<char>.Token(IsColumnPart).ManyString())
            .Or(AnyCharExcept('`').AtLeastOnceString().Between(Char('`')))
            .Before(SkipWhitespaces);

    private static readonly Parser<char, Syntax> Expression = Grammar();

    private static readonly Parser<char, Syntax> WholeExpression =
        SkipWhitespaces.Then(Expression).Before(Parser<char>.End);

    private static readonly Parser<char, (NameSyntax, Syntax)> WholeEquation = Map(
        (offset, name, value) => (new NameSyntax(offset, name, null), value),
        SkipWhitespaces.Then(Offset),
        Name.Before(Char('=')),
        WholeExpression);

    public static bool IsName(string text) =>
        text.Length is > 0 and <= ModelLimits.NameLength && IsNameStart(text[0]) && text.All(IsNamePart);

    public static Syntax Parse(Source source) => Parse(source, WholeExpression, isEquation: false);

    /// <summary>Reads <c>name = expression</c>.</summary>
    public static (NameSyntax Target, Syntax Value) ParseEquation(Source source) =>
        Parse(source, WholeEquation, isEquation: true);

    private static bool IsNameStart(char c) => char.IsLetter(c);

    private static bool IsNamePart(char c) => char.IsLetter(c) || char.IsAsciiDigit(c) || c == '_';

    /// <summary>R's users put points in the names of columns.</summary>
    private static bool IsColumnPart(char c) => IsNamePart(c) || c == '.';

    private static Parser<char, string> Word(string word) =>
        Try(String(word).Before(Not(Parser<char>.Token(IsColumnPart)))).Before(SkipWhitespaces);

    private static Parser<char, string> Symbol(params string[] symbols) =>
        OneOf(symbols.Select(symbol => Try(String(symbol)))).Before(SkipWhitespaces);

    private static Parser<char, Syntax> Grammar()
    {
        static Parser<char, Syntax> Signed(Parser<char, Syntax> operand) =>
            Map(WithSigns, Offset, Symbol("+", "-").ManyString(), operand);

        Parser<char, Syntax>? power = null;
        power = AtMostOnce(Atom(), Symbol("^", "**"), Signed(Rec(() => power!)));
        var product = Chain(Signed(Chain(power, Symbol(":"))), Symbol("*", "/"));
        var sum = Chain(product, Symbol("+", "-"));
        var comparison = AtMostOnce(sum, Symbol("<=", ">=", "==", "!=", "<", ">"), sum);

        // Before anything but a name or number, 'not' may be a name of the user's.
        var not = Symbol("!").Or(Try(Word("not").Before(Lookahead(Parser<char>.Token(char.IsLetterOrDigit)))));
        var negated = Map(WithNegations, Offset, not.Many(), comparison);
        var all = Chain(negated, Symbol("&&", "&").Or(Word("and")).ThenReturn("&"));
        return Chain(all, Symbol("||", "|").Or(Word("or")).ThenReturn("|"));
    }

    private static Syntax WithNegations(int offset, IEnumerable<string> negations, Syntax operand)
    {
        var count = negations.Count();
        var symbol = count % 2 == 1 ? "==" : "!=";
        return count == 0 ? operand : new BinarySyntax(offset, symbol, operand, new NumberSyntax(offset, 0));
    }

    private static Parser<char, Syntax> Atom()
    {
        static Syntax Named(int offset, string name, Maybe<IEnumerable<Syntax>> arguments) =>
            new NameSyntax(offset, name, arguments.HasValue ? [.. arguments.Value] : null);

        var expression = Rec(() => Expression);
        var arguments = expression.Separated(Symbol(",")).Between(Symbol("("), Symbol(")"));
        return OneOf(
            Map(Syntax (offset, value) => new NumberSyntax(offset, value), Offset, Number()),
            Map(Named, Offset, Name, arguments.Optional()),
            expression.Between(Symbol("("), Symbol(")")));
    }

    private static Parser<char, double> Number()
    {
        var digits = Digit.SkipAtLeastOnce();
        var digitFirst = digits.Then(Char('.').Then(Digit.SkipMany()).Optional()).IgnoreResult();
        var pointFirst = Char('.').Then(digits);
        var exponent = Try(OneOf('e', 'E').Then(OneOf('+', '-').Optional()).Then(digits));
        return digitFirst.Or(pointFirst).Then(exponent.Optional())
            .Slice((text, _) => double.Parse(text, CultureInfo.InvariantCulture))
            .Before(SkipWhitespaces);
    }

    private static Syntax WithSigns(int offset, string signs, Syntax operand) =>
        signs.Length == 0 ? operand : new SignSyntax(offset, IsMinus: signs.Count('-') % 2 == 1, operand);

    private static Parser<char, Syntax> AtMostOnce(
        Parser<char, Syntax> left, Parser<char, string> symbol, Parser<char, Syntax> right) =>
        Map((first, rest) => rest.HasValue ? rest.Value(first) : first, left, Continuation(symbol, right).Optional());

    /// <summary>Operands with operators between them, grouped from the left.</summary>
    private static Parser<char, Syntax> Chain(Parser<char, Syntax> operand, Parser<char, string> symbol) => Map(
        (first, rest) => rest.Aggregate(first, (left, next) => next(left)),
        operand,
        Continuation(symbol, operand).Many());

    /// <summary>An operator and its right operand, as a function of the left one.</summary>
    private static Parser<char, Func<Syntax, Syntax>> Continuation(
        Parser<char, string> symbol, Parser<char, Syntax> operand)
    {
        static Func<Syntax, Syntax> Awaiting(int offset, string written, Syntax right) =>
            left => new BinarySyntax(offset, written, left, right);
        return Map(Awaiting, Offset, symbol, operand);
    }

    private static T Parse<T>(Source source, Parser<char, T> parser, bool isEquation)
    {
        CheckSize(source);
        var result = parser.Parse(source.Text);
        if (result.Success)
            return result.Value;

        var offset = Math.Min((int)result.Error!.ErrorOffset, source.Text.Length);
        var isLeftOfEquals = isEquation && !source.Text.AsSpan(0, offset).Contains('=');
        throw source.Error(offset, isLeftOfEquals
            ? "an equation is a variable's name, '=' and an expression, as in 'y = rho * y(-1) + e'."
            : Mistake(source.Text, offset));
    }

    private static string Mistake(string text, int offset)
    {
        if (offset == text.Length)
            return "the expression ends too soon.";
        var followsOperand = text.AsSpan(0, offset).TrimEnd() is [.., var last] && (IsNamePart(last) || last == ')');
        return text[offset] switch
        {
            '=' => "unexpected '='. To compare, write '=='.",
            '<' or '>' => "unexpected comparison. Join two with 'and': a < x and x < b.",
            '[' or '{' or '_' => $"unexpected '{text[offset]}'. Brackets are round, and a lag is written y(-1).",
            ',' when text.AsSpan(offset).StartsWith(", ") => "unexpected ','. Join two conditions with 'and'.",
            ',' => "unexpected ','. Write numbers with a decimal point.",
            '?' => "unexpected '?'. A conditional is written if(condition, a, b).",
            var c when followsOperand && IsNameStart(c) && text[offset - 1] == ' ' =>
                "an operator is missing here. Write '*' to multiply, or put a name that has spaces between backticks.",
            var c when followsOperand && (IsNamePart(c) || c == '(') =>
                "an operator is missing here. Write '*' to multiply.",
            var c when char.IsSurrogate(c) || char.IsControl(c) => $"unexpected 'U+{(int)c:X4}'.",
            var c => $"unexpected '{c}'.",
        };
    }

    /// <summary>Parsing recurses at each bracket and power, so they are counted first.</summary>
    public static void CheckSize(Source source)
    {
        var text = source.Text;
        if (text.Length > ModelLimits.Characters)
        {
            throw source.Error(
                $"an expression may have at most {ModelLimits.Characters:N0} characters. Split it into several equations.");
        }

        var open = new Stack<int>();
        var powers = 0;
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] == '`')
                i = text.IndexOf('`', i + 1) is > 0 and var end ? end : throw source.Error(i, "this ` is never closed.");
            else if (text[i] == '(')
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
