using System.Diagnostics;
using System.Globalization;

namespace ClusterEstimation.Models.Language;

/// <summary>An expression as it was written.</summary>
/// <param name="Offset">Where to point in its text.</param>
internal abstract record Syntax(int Offset)
{
    /// <summary>The same for expressions that differ only in spaces, spare brackets, spelling or the order of two factors.</summary>
    public string Shape => this switch
    {
        NumberSyntax number => number.Value.ToString(CultureInfo.InvariantCulture),
        NameSyntax { Arguments: { } inner } call => $"`{call.Name}`({string.Join(',', inner.Select(one => one.Shape))})",
        NameSyntax name => $"`{name.Name}`",
        SignSyntax sign => sign.IsMinus ? $"(-{sign.Operand.Shape})" : sign.Operand.Shape,
        BinarySyntax { Operator: "*" or ":" } both =>
            $"({string.Join('*', new[] { both.Left.Shape, both.Right.Shape }.Order(StringComparer.Ordinal))})",
        BinarySyntax both => $"({both.Left.Shape}{both.Operator.Replace("**", "^")}{both.Right.Shape})",
        _ => throw new UnreachableException($"Unhandled syntax {GetType()}."),
    };
}

internal sealed record NumberSyntax(int Offset, double Value) : Syntax(Offset);

/// <summary>A name, with whatever follows it in brackets: a lag, a lead or a function's arguments.</summary>
internal sealed record NameSyntax(int Offset, string Name, IReadOnlyList<Syntax>? Arguments) : Syntax(Offset);

internal sealed record SignSyntax(int Offset, bool IsMinus, Syntax Operand) : Syntax(Offset);

internal sealed record BinarySyntax(int Offset, string Operator, Syntax Left, Syntax Right) : Syntax(Offset);
