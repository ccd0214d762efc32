using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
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
    private const int RowsAtOnce = 256;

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
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Length, positions.Length);
        if (Avx2.IsSupported && Fma.IsSupported && TLane.Count % 4 == 0 && first % 2 == 0)
        {
            for (var done = 0; done < rows.Length; done += RowsAtOnce)
            {
                var count = Math.Min(RowsAtOnce, rows.Length - done);
                FillNormalByFours(rows.Slice(done, count), first, positions.Slice(done, count));
            }

            return;
        }

        FillBits(rows, first, positions);
        var numbers = MemoryMarshal.Cast<TLane, double>(rows);
        for (var i = 0; i < numbers.Length; i++)
        {
            var more = new Attempts(this, first + (i % TLane.Count), positions[i / TLane.Count]);
            numbers[i] = Ziggurat.Draw(BitConverter.DoubleToUInt64Bits(numbers[i]), ref more);
        }
    }

    /// <summary>One sequence of words, of which replications that share numbers each read the same.</summary>
    /// <param name="words">An even number of them.</param>
    /// <param name="sequence">Which sequence.</param>
    /// <param name="skipped">The words before these, an even number too.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillSequence(Span<ulong> words, long sequence, long skipped)
    {
        var (generator, counter) = (_generator, Vector128.Create((ulong)sequence, (ulong)skipped / 2));
        foreach (ref var pair in MemoryMarshal.Cast<ulong, Vector128<ulong>>(words))
        {
            pair = generator.Encrypt<AesRound>(counter);
            counter += Vector128.Create(0, 1UL);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillNormalByFours<TLane>(Span<TLane> rows, long first, ReadOnlySpan<ulong> positions)
        where TLane : unmanaged, ILane<TLane>
    {
        Unsafe.SkipInit(out Marks marks);
        Span<byte> redo = marks;
        var numbers = MemoryMarshal.Cast<TLane, double>(rows);
        redo = redo[..(numbers.Length / 4)];
        GenerateAndConvert(rows, first, positions, ref redo[0]);
        for (var four = 0; redo[four..].IndexOfAnyExcept((byte)0) is >= 0 and var skipped; four++)
        {
            four += skipped;
            for (int lanes = redo[four]; lanes != 0; lanes &= lanes - 1)
            {
                var i = (4 * four) + int.TrailingZeroCount(lanes);
                var (replication, position) = (first + (i % TLane.Count), positions[i / TLane.Count]);
                var more = new Attempts(this, replication, position);
                numbers[i] = Ziggurat.Draw(Word(replication, position, attempt: 0), ref more);
            }
        }
    }

    /// <summary>
    /// Converts the words of some rows back while it makes the next, so that AES and the other units work at once. With
    /// no branch on a variate, it only marks the few that need more words.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void GenerateAndConvert<TLane>(Span<TLane> rows, long first, ReadOnlySpan<ulong> positions, ref byte redo)
        where TLane : unmanaged, ILane<TLane>
    {
        const int Behind = 8;
        ref var widths = ref Ziggurat.Widths[0];
        ref var made = ref Unsafe.As<TLane, Vector128<ulong>>(ref rows[0]);
        ref var converted = ref Unsafe.As<TLane, ulong>(ref rows[0]);
        var (generator, start, next) = (_generator, Vector128.CreateScalar((ulong)first / 2), Vector128.Create(1UL, 0));
        for (var row = 0; row < positions.Length + Behind; row++)
        {
            for (var four = 0; four < TLane.Count / 4; four++)
            {
                if (row < positions.Length)
                {
                    var counter = start.WithElement(1, positions[row]) + (four == 0 ? default : next + next);
                    made = generator.Encrypt<AesRound>(counter);
                    Unsafe.Add(ref made, 1) = generator.Encrypt<AesRound>(counter + next);
                    made = ref Unsafe.Add(ref made, 2);
                }

                if (row >= Behind)
                {
                    redo = (byte)Ziggurat.ConvertFour(ref converted, ref widths);
                    redo = ref Unsafe.Add(ref redo, 1);
                    converted = ref Unsafe.Add(ref converted, 4);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Word(long replication, ulong position, ulong attempt)
    {
        var counter = Vector128.Create(((ulong)replication / 2) | (attempt << AttemptShift), position);
        return _generator.Encrypt<AesRound>(counter)[(int)(replication & 1)];
    }

    /// <summary>A byte for every four variates of some rows, at the widest lanes.</summary>
    [InlineArray(2 * RowsAtOnce)]
    private struct Marks
    {
        private byte _first;
    }

    private struct Attempts(ArsStream stream, long replication, ulong position) : IWords
    {
        private ulong _attempt;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong Next() => stream.Word(replication, position, ++_attempt);
    }
}
