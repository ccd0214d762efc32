namespace ClusterEstimation.Models.Language;

/// <summary>An expression as it was written.</summary>
/// <param name="Offset">Where to point in its text.</param>
internal abstract record Syntax(int Offset);

internal sealed record NumberSyntax(int Offset, double Value) : Syntax(Offset);

/// <summary>A name, with whatever follows it in brackets: a lag, a lead or a function's arguments.</summary>
internal sealed record NameSyntax(int Offset, string Name, IReadOnlyList<Syntax>? Arguments) : Syntax(Offset);

internal sealed record SignSyntax(int Offset, bool IsMinus, Syntax Operand) : Syntax(Offset);

internal sealed record BinarySyntax(int Offset, string Operator, Syntax Left, Syntax Right) : Syntax(Offset);
