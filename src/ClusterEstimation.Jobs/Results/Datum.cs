using System.Globalization;

namespace ClusterEstimation.Jobs.Results;

/// <summary>One value in a result: a number, text, true or false, or nothing.</summary>
public readonly record struct Datum
{
    private static readonly object NumberTag = new();
    private static readonly object FlagTag = new();

    // A tag, the text itself, or null for nothing.
    private readonly object? _kind;
    private readonly double _number;

    private Datum(object? kind, double number) => (_kind, _number) = (kind, number);

    /// <summary>A value that does not exist. The method should add a warning that says why.</summary>
    public static Datum Missing => default;

    /// <summary>The number, if this is one.</summary>
    public double? Number => _kind == NumberTag ? _number : null;

    /// <summary>The text, if this is text.</summary>
    public string? Text => _kind as string;

    /// <summary>True or false, if this is either.</summary>
    public bool? Flag => _kind == FlagTag ? _number != 0 : null;

    internal bool IsNotFinite => _kind == NumberTag && !double.IsFinite(_number);

    /// <summary>A number. One that is not finite is written as null, and the result gains a warning.</summary>
    public static implicit operator Datum(double number) => new(NumberTag, number);

    /// <summary>Text.</summary>
    public static implicit operator Datum(string? text) => new(text, 0);

    /// <summary>True or false.</summary>
    public static implicit operator Datum(bool flag) => new(FlagTag, flag ? 1 : 0);

    /// <summary>The value in full, a number with the fewest digits that read back exactly; empty if it does not exist.</summary>
    public override string ToString() => this switch
    {
        { Number: { } number } => double.IsFinite(number) ? (number + 0.0).ToString(CultureInfo.InvariantCulture) : "",
        { Flag: { } flag } => flag ? "true" : "false",
        _ => Text ?? "",
    };
}
