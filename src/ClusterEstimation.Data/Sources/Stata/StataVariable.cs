namespace ClusterEstimation.Data.Sources.Stata;

/// <summary>A column of a .dta file.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Type">As release 117 numbers them: up to 2045, text of that length.</param>
/// <param name="Offset">Its first byte in a row.</param>
/// <param name="DateUnit">See <see cref="StataDates.UnitOf"/>.</param>
/// <param name="LabelSet">The name of its value labels, or empty.</param>
internal sealed record StataVariable(string Name, int Type, int Offset, char? DateUnit, string LabelSet)
{
    private const int LongestText = 2045, LongText = 32768;
    private const int Double = 65526, Float = 65527, Long = 65528, Int = 65529, Byte = 65530;

    /// <summary>0 for a type that Stata lacks.</summary>
    public int Size { get; } = Type switch
    {
        <= LongestText => Type,
        LongText or Double => 8,
        Float or Long => 4,
        Int => 2,
        Byte => 1,
        _ => 0,
    };

    public bool IsNumber => Type >= Double;

    /// <summary>A strL, whose cell only points to its text.</summary>
    public bool IsLongText => Type == LongText;

    public static int TypeOfOld(byte type) => type switch
    {
        251 => Byte,
        252 => Int,
        253 => Long,
        254 => Float,
        255 => Double,
        _ => type,
    };

    /// <summary>NaN for the codes ., .a, …, .z, which take the top of each type's range.</summary>
    public double NumberOf(ulong bits)
    {
        var (value, firstMissing) = Type switch
        {
            Byte => ((sbyte)bits, 101.0),
            Int => ((short)bits, 32_741.0),
            Long => ((int)bits, 2_147_483_621.0),
            Float => (BitConverter.UInt32BitsToSingle((uint)bits), Math.ScaleB(1, 127)),
            _ => (BitConverter.UInt64BitsToDouble(bits), Math.ScaleB(1, 1023)),
        };
        return value < firstMissing ? value : double.NaN;
    }
}
