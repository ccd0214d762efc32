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

    /// <summary>Its operands or arguments.</summary>
    public IReadOnlyList<Syntax> Parts => this switch
    {
        NameSyntax name => name.Arguments ?? [],
        SignSyntax sign => [sign.Operand],
        BinarySyntax both => [both.Left, both.Right],
        _ => [],
    };

    /// <summary>Every name in it, from left to right, those of functions among them.</summary>
    public IEnumerable<NameSyntax> Names =>
        [.. this is NameSyntax name ? [name] : Array.Empty<NameSyntax>(), .. Parts.SelectMany(part => part.Names)];
}

internal sealed record NumberSyntax(int Offset, double Value) : Syntax(Offset);

/// <summary>A name, with whatever follows it in brackets: a lag, a lead or a function's arguments.</summary>
internal sealed record NameSyntax(int Offset, string Name, IReadOnlyList<Syntax>? Arguments) : Syntax(Offset)
{
    /// <summary>Whether it stands alone, or with a number as a lag or lead does.</summary>
    public bool IsShifted => Arguments is null or [NumberSyntax or SignSyntax { Operand: NumberSyntax }];
}

internal sealed record SignSyntax(int Offset, bool IsMinus, Syntax Operand) : Syntax(Offset);

internal sealed record BinarySyntax(int Offset, string Operator, Syntax Left, Syntax Right) : Syntax(Offset);
