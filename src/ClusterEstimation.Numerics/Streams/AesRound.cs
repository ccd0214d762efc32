using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Arm = System.Runtime.Intrinsics.Arm;
using X86 = System.Runtime.Intrinsics.X86;

namespace ClusterEstimation.Numerics.Streams;

/// <summary>The rounds of AES (FIPS 197, section 5.1).</summary>
internal interface IAesRound
{
    static abstract Vector128<byte> Inner(Vector128<byte> state, Vector128<byte> key);

    /// <summary>The last round mixes no columns.</summary>
    static abstract Vector128<byte> Last(Vector128<byte> state, Vector128<byte> key);
}

/// <summary>By the CPU's instructions where it has them.</summary>
internal readonly struct AesRound : IAesRound
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Inner(Vector128<byte> state, Vector128<byte> key) =>
        X86.Aes.IsSupported ? X86.Aes.Encrypt(state, key)
        : Arm.Aes.IsSupported ? Arm.Aes.MixColumns(Arm.Aes.Encrypt(state, Vector128<byte>.Zero)) ^ key
        : SoftwareAesRound.Inner(state, key);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Last(Vector128<byte> state, Vector128<byte> key) =>
        X86.Aes.IsSupported ? X86.Aes.EncryptLast(state, key)
        : Arm.Aes.IsSupported ? Arm.Aes.Encrypt(state, Vector128<byte>.Zero) ^ key
        : SoftwareAesRound.Last(state, key);
}

/// <summary>The same bits without those instructions.</summary>
internal readonly struct SoftwareAesRound : IAesRound
{
    private static readonly byte[] Substitutes = MakeSubstitutes();

    public static Vector128<byte> Inner(Vector128<byte> state, Vector128<byte> key)
    {
        // Each 32-bit word is a column, whose byte r becomes 2 a(r) + 3 a(r + 1) + a(r + 2) + a(r + 3).
        var own = SubstitutedAndShifted(state).AsUInt32();
        var next = (own >> 8) | (own << 24);
        var pairs = own ^ next;
        var carries = (pairs >> 7) & Vector128.Create(0x0101_0101u);
        var doubled = ((pairs & Vector128.Create(0x7F7F_7F7Fu)) << 1) ^ (carries * 0x1Bu);
        return (doubled ^ next ^ ((pairs >> 16) | (pairs << 16))).AsByte() ^ key;
    }

    public static Vector128<byte> Last(Vector128<byte> state, Vector128<byte> key) =>
        SubstitutedAndShifted(state) ^ key;

    private static Vector128<byte> SubstitutedAndShifted(Vector128<byte> state)
    {
        Span<byte> before = stackalloc byte[16], after = stackalloc byte[16];
        state.CopyTo(before);
        for (var i = 0; i < after.Length; i++)
            after[i] = Substitutes[before[5 * i % 16]];
        return Vector128.Create(after);
    }

    /// <summary>The inverse in GF(2⁸), whose other elements are the powers of 3, and then an affine map.</summary>
    private static byte[] MakeSubstitutes()
    {
        const byte Offset = 0x63;
        var powers = new byte[255];
        powers[0] = 1;
        for (var i = 1; i < powers.Length; i++)
            powers[i] = (byte)(powers[i - 1] ^ (powers[i - 1] << 1) ^ (powers[i - 1] >= 0x80 ? 0x1B : 0));

        var substitutes = new byte[256];
        Array.Fill(substitutes, Offset);
        for (var i = 0; i < powers.Length; i++)
        {
            for (var turn = 0; turn < 5; turn++)
                substitutes[powers[i]] ^= byte.RotateLeft(powers[(255 - i) % 255], turn);
        }

        return substitutes;
    }
}
