using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Streams;

/// <summary>
/// Random numbers with a replication in each lane, about three times as fast as <see cref="RandomStream"/>. Each is a
/// function of the seed, purpose, channel, replication and a position of the caller's choosing.
/// </summary>
/// <remarks>
/// A counter serves two neighbouring replications. Its low word is their number over 2, with the attempt of a
/// rejection sampler above that, and its high word is the position.
/// </remarks>
internal sealed class ArsStream
{
    private const int AttemptShift = 40;

    private readonly Ars _generator;

    public ArsStream(long seed, RandomPurpose purpose, int channel)
    {
        // Hashed, since seven rounds are not meant to hide that two keys are alike. The 1 is no RandomStream's.
        Span<Lane64> key = [default, default, default, default];
        new Threefry((ulong)seed, (ulong)purpose, (ulong)channel, 1).Encrypt(key);
        var words = MemoryMarshal.Cast<Lane64, ulong>(key);
        _generator = new Ars(words[0], words[1]);
    }

    /// <summary>Fills a row for each position. Lane k is replication <paramref name="first"/> + k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillBits<TLane>(Span<TLane> rows, long first, ReadOnlySpan<ulong> positions)
        where TLane : unmanaged, ILane<TLane>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Length, positions.Length);
        if (TLane.Count == 1 || first % 2 == 1)
        {
            var words = MemoryMarshal.Cast<TLane, ulong>(rows);
            for (var i = 0; i < words.Length; i++)
                words[i] = Word(first + (i % TLane.Count), positions[i / TLane.Count], attempt: 0);
            return;
        }

        var (generator, nextPair) = (_generator, Vector128.Create(1UL, 0));
        ref var pair = ref Unsafe.As<TLane, Vector128<ulong>>(ref MemoryMarshal.GetReference(rows));
        foreach (var position in positions)
        {
            var counter = Vector128.Create((ulong)first / 2, position);
            for (var lane = 0; lane < TLane.Count; lane += 2)
            {
                pair = generator.Encrypt<AesRound>(counter);
                pair = ref Unsafe.Add(ref pair, 1);
                counter += nextPair;
            }
        }
    }

    /// <summary>As <see cref="FillBits"/>, on the open interval (0, 1).</summary>
    public void FillUniform<TLane>(Span<TLane> rows, long first, ReadOnlySpan<ulong> positions)
        where TLane : unmanaged, ILane<TLane>
    {
        FillBits(rows, first, positions);
        Uniform.FromWords(rows);
    }

    /// <summary>As <see cref="FillBits"/>, standard normal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillNormal<TLane>(Span<TLane> rows, long first, ReadOnlySpan<ulong> positions)
        where TLane : unmanaged, ILane<TLane>
    {
        FillBits(rows, first, positions);
        var words = MemoryMarshal.Cast<TLane, ulong>(rows);
        var table = Ziggurat.Table;
        for (var i = ConvertQuickly(words, 0, table); i < words.Length; i = ConvertQuickly(words, i + 1, table))
        {
            var more = new Attempts(this, first + (i % TLane.Count), positions[i / TLane.Count]);
            words[i] = BitConverter.DoubleToUInt64Bits(Ziggurat.Draw(words[i], ref more));
        }
    }

    /// <summary>Stops at a word that needs more. With no call in the loop, all that it uses stays in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int ConvertQuickly(Span<ulong> words, int start, Ziggurat.Layer[] layers)
    {
        ref var table = ref layers[0];
        var rest = words[start..];
        for (var i = 0; i < rest.Length; i++)
        {
            if (!Ziggurat.TryQuickly(ref rest[i], ref table))
                return start + i;
        }

        return words.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Word(long replication, ulong position, ulong attempt)
    {
        var counter = Vector128.Create(((ulong)replication / 2) | (attempt << AttemptShift), position);
        return _generator.Encrypt<AesRound>(counter)[(int)(replication & 1)];
    }

    private struct Attempts(ArsStream stream, long replication, ulong position) : IWords
    {
        private ulong _attempt;

        public ulong Next() => stream.Word(replication, position, ++_attempt);
    }
}
