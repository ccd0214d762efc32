using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterEstimation.Numerics.Streams;

/// <summary>ARS-7 (Salmon, Moraes, Dror and Shaw 2011): seven rounds of AES, with keys from a Weyl sequence.</summary>
internal readonly struct Ars
{
    private readonly Vector128<byte> _key0, _key1, _key2, _key3, _key4, _key5, _key6, _key7;

    public Ars(ulong lowKey, ulong highKey)
    {
        Vector128<byte> Key(ulong round) => Vector128
            .Create(lowKey + (round * 0x9E37_79B9_7F4A_7C15), highKey + (round * 0xBB67_AE85_84CA_A73B)).AsByte();
        (_key0, _key1, _key2, _key3) = (Key(0), Key(1), Key(2), Key(3));
        (_key4, _key5, _key6, _key7) = (Key(4), Key(5), Key(6), Key(7));
    }

    /// <summary>The two random words of a counter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<ulong> Encrypt<TRound>(Vector128<ulong> counter)
        where TRound : struct, IAesRound
    {
        var state = counter.AsByte() ^ _key0;
        state = TRound.Inner(state, _key1);
        state = TRound.Inner(state, _key2);
        state = TRound.Inner(state, _key3);
        state = TRound.Inner(state, _key4);
        state = TRound.Inner(state, _key5);
        state = TRound.Inner(state, _key6);
        return TRound.Last(state, _key7).AsUInt64();
    }

    /// <summary>Four counters round by round, since one counter's rounds must wait for one another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Encrypt(Vector128<ulong> first, Vector128<ulong> second, Vector128<ulong> third,
        Vector128<ulong> fourth, ref Vector128<byte> words)
    {
        Vector128<byte> a = first.AsByte() ^ _key0, b = second.AsByte() ^ _key0, c = third.AsByte() ^ _key0, d =
            fourth.AsByte() ^ _key0;
        Round(ref a, ref b, ref c, ref d, _key1);
        Round(ref a, ref b, ref c, ref d, _key2);
        Round(ref a, ref b, ref c, ref d, _key3);
        Round(ref a, ref b, ref c, ref d, _key4);
        Round(ref a, ref b, ref c, ref d, _key5);
        Round(ref a, ref b, ref c, ref d, _key6);
        words = AesRound.Last(a, _key7);
        Unsafe.Add(ref words, 1) = AesRound.Last(b, _key7);
        Unsafe.Add(ref words, 2) = AesRound.Last(c, _key7);
        Unsafe.Add(ref words, 3) = AesRound.Last(d, _key7);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Round(
        ref Vector128<byte> a, ref Vector128<byte> b, ref Vector128<byte> c, ref Vector128<byte> d, Vector128<byte> key)
    {
        a = AesRound.Inner(a, key);
        b = AesRound.Inner(b, key);
        c = AesRound.Inner(c, key);
        d = AesRound.Inner(d, key);
    }
}
