using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Compiling;

/// <summary>The four blocks of memory that compiled code sees, in the order of its arguments.</summary>
internal enum Area
{
    Input,
    Output,

    /// <summary>Values that one segment leaves for a later one.</summary>
    Scratch,

    /// <summary>The terms that do not vary, as single numbers by id.</summary>
    Uniform,
}

/// <summary>An offset from an area's current cell.</summary>
internal readonly record struct Address(Area Area, int Offset);

/// <summary>Loads from an address or applies an operation to the results of earlier instructions, then stores the result in any number of places.</summary>
internal sealed record Instruction(Address? Load, Op Op, int[] Operands)
{
    public List<Address> Stores { get; } = [];

    public override string ToString() => $"{Load}{Op}({string.Join(',', Operands)}){string.Concat(Stores)}";
}

/// <summary>Straight-line code that is repeated for cell after cell.</summary>
/// <param name="Instructions">The code.</param>
/// <param name="Strides">How many lanes the input, output and scratch advance by.</param>
internal sealed record Segment(IReadOnlyList<Instruction> Instructions, int[] Strides)
{
    public override string ToString() => $"{string.Join(',', Strides)}:{string.Join(';', Instructions)}";
}
