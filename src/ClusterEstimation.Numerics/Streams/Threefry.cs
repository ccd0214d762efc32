using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Streams;

/// <summary>Threefry-4×64-20 (Salmon, Moraes, Dror and Shaw 2011), with a counter in each lane and one key for all.</summary>
/// <remarks>It needs only 64-bit addition, rotation and xor, which every vector unit has; Philox needs a widening multiply.</remarks>
internal readonly struct Threefry(ulong key0, ulong key1, ulong key2, ulong key3)
{
    private const ulong Parity = 0x1BD1_1BDA_A9FC_1A22;

    private readonly ulong _key4 = Parity ^ key0 ^ key1 ^ key2 ^ key3;

    /// <summary>Replaces each run of four counter words by the four random words of that counter.</summary>
    /// <remarks>One counter's rounds wait on one another, so two counters go through together.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Encrypt<TLane>(Span<TLane> words)
        where TLane : unmanaged, ILane<TLane>
    {
        ReadOnlySpan<ulong> keys = [key0, key1, key2, key3, _key4, key0, key1, key2, key3];
        for (var i = 0; i + 3 < words.Length; i += 8)
        {
            var j = i + 7 < words.Length ? i + 4 : i;
            TLane a = words[i], b = words[i + 1], c = words[i + 2], d = words[i + 3], e = words[j], f = words[j + 1], g = words[j + 2], h = words[j + 3];
            for (var injection = 0; ; injection++)
            {
                Inject(ref a, ref e, keys[injection]);
                Inject(ref b, ref f, keys[injection + 1]);
                Inject(ref c, ref g, keys[injection + 2]);
                Inject(ref d, ref h, keys[injection + 3] + (ulong)injection);
                if (injection == 5)
                    break;
                if ((injection & 1) == 0)
                {
                    Mix(ref a, ref b, ref e, ref f, 14);
                    Mix(ref c, ref d, ref g, ref h, 16);
                    Mix(ref a, ref d, ref e, ref h, 52);
                    Mix(ref c, ref b, ref g, ref f, 57);
                    Mix(ref a, ref b, ref e, ref f, 23);
                    Mix(ref c, ref d, ref g, ref h, 40);
                    Mix(ref a, ref d, ref e, ref h, 5);
                    Mix(ref c, ref b, ref g, ref f, 37);
                }
                else
                {
                    Mix(ref a, ref b, ref e, ref f, 25);
                    Mix(ref c, ref d, ref g, ref h, 33);
                    Mix(ref a, ref d, ref e, ref h, 46);
                    Mix(ref c, ref b, ref g, ref f, 12);
                    Mix(ref a, ref b, ref e, ref f, 58);
                    Mix(ref c, ref d, ref g, ref h, 22);
                    Mix(ref a, ref d, ref e, ref h, 32);
                    Mix(ref c, ref b, ref g, ref f, 32);
                }
            }

            (words[i], words[i + 1], words[i + 2], words[i + 3]) = (a, b, c, d);
            (words[j], words[j + 1], words[j + 2], words[j + 3]) = (e, f, g, h);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Inject<TLane>(ref TLane word, ref TLane other, ulong key)
        where TLane : unmanaged, ILane<TLane>
    {
        var keys = TLane.OfBits(key);
        word = TLane.AddBits(word, keys);
        other = TLane.AddBits(other, keys);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mix<TLane>(ref TLane sum, ref TLane rotated, ref TLane otherSum, ref TLane otherRotated, [ConstantExpected] byte rotation)
        where TLane : unmanaged, ILane<TLane>
    {
        sum = TLane.AddBits(sum, rotated);
        rotated = TLane.RotateBitsLeft(rotated, rotation) ^ sum;
        otherSum = TLane.AddBits(otherSum, otherRotated);
        otherRotated = TLane.RotateBitsLeft(otherRotated, rotation) ^ otherSum;
    }
}
