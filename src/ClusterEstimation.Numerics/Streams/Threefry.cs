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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Encrypt<TLane>(Span<TLane> words)
        where TLane : unmanaged, ILane<TLane>
    {
        ReadOnlySpan<ulong> keys = [key0, key1, key2, key3, _key4, key0, key1, key2, key3];
        for (var i = 0; i + 3 < words.Length; i += 4)
        {
            TLane a = words[i], b = words[i + 1], c = words[i + 2], d = words[i + 3];
            for (var injection = 0; ; injection++)
            {
                a = TLane.AddBits(a, TLane.OfBits(keys[injection]));
                b = TLane.AddBits(b, TLane.OfBits(keys[injection + 1]));
                c = TLane.AddBits(c, TLane.OfBits(keys[injection + 2]));
                d = TLane.AddBits(d, TLane.OfBits(keys[injection + 3] + (ulong)injection));
                if (injection == 5)
                    break;
                if ((injection & 1) == 0)
                {
                    Mix(ref a, ref b, 14);
                    Mix(ref c, ref d, 16);
                    Mix(ref a, ref d, 52);
                    Mix(ref c, ref b, 57);
                    Mix(ref a, ref b, 23);
                    Mix(ref c, ref d, 40);
                    Mix(ref a, ref d, 5);
                    Mix(ref c, ref b, 37);
                }
                else
                {
                    Mix(ref a, ref b, 25);
                    Mix(ref c, ref d, 33);
                    Mix(ref a, ref d, 46);
                    Mix(ref c, ref b, 12);
                    Mix(ref a, ref b, 58);
                    Mix(ref c, ref d, 22);
                    Mix(ref a, ref d, 32);
                    Mix(ref c, ref b, 32);
                }
            }

            (words[i], words[i + 1], words[i + 2], words[i + 3]) = (a, b, c, d);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mix<TLane>(ref TLane sum, ref TLane rotated, [ConstantExpected] byte rotation)
        where TLane : unmanaged, ILane<TLane>
    {
        sum = TLane.AddBits(sum, rotated);
        rotated = TLane.RotateBitsLeft(rotated, rotation) ^ sum;
    }
}
