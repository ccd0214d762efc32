using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Streams;

/// <summary>
/// Random numbers with a replication in each lane, whichever generator the job names. Each is a
/// function of the seed, purpose, channel, replication and a position of the caller's choosing.
/// </summary>
/// <remarks>
/// A counter serves two neighbouring replications. Its low word is their number over 2, with the attempt of a
/// rejection sampler above that, and its high word is the position.
/// </remarks>
internal sealed class ArsStream
{
    private const int AttemptShift = 40;
    private const int WordsOfMarks = 8;

    private readonly Ars _generator;

    public ArsStream(long seed, RandomPurpose purpose, int channel)
        : this(JobSeed.Stream(seed, purpose, channel: channel))
    {
    }

    /// <summary>Each of that stream's replications and draws has a whole family of its own.</summary>
    public ArsStream(RandomStream family)
    {
        // Hashed, since seven rounds are not meant to hide that two keys are alike. The 1 is no RandomStream's.
        Span<Lane64> key = [Lane64.OfBits((ulong)family.Replication), Lane64.OfBits((ulong)family.Draw), default, default];
        new Threefry((ulong)family.Seed, (ulong)family.Purpose, (ulong)family.Channel, 1).Encrypt(key);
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

        var (generator, nextPair) = (_generator, Vector128.CreateScalar(1UL));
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
        while (Avx2.IsSupported && Fma.IsSupported && TLane.Count >= 4 && first % 2 == 0 && rows.Length * TLane.Count >= 8)
        {
            var count = Math.Min(64 * WordsOfMarks, rows.Length * TLane.Count / 8 * 8) / TLane.Count;
            FillNormalByEights(rows[..count], first, positions[..count]);
            rows = rows[count..];
            positions = positions[count..];
        }

        if (rows.IsEmpty)
            return;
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

    /// <summary>Of rows that hold a multiple of eight variates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillNormalByEights<TLane>(Span<TLane> rows, long first, ReadOnlySpan<ulong> positions)
        where TLane : unmanaged, ILane<TLane>
    {
        Marks marks = default;
        GenerateAndConvert(rows, first, positions, MemoryMarshal.AsBytes((Span<ulong>)marks));
        var numbers = MemoryMarshal.Cast<TLane, double>(rows);
        var withMarks = 0;
        for (var word = 0; word < WordsOfMarks; word++)
            withMarks |= (marks[word] == 0 ? 0 : 1) << word;
        for (; withMarks != 0; withMarks &= withMarks - 1)
        {
            var word = int.TrailingZeroCount(withMarks);
            for (var marked = marks[word]; marked != 0; marked &= marked - 1)
            {
                var i = (64 * word) + (int)ulong.TrailingZeroCount(marked);
                var (replication, position) = (first + (i % TLane.Count), positions[i / TLane.Count]);
                var more = new Attempts(this, replication, position);
                numbers[i] = Ziggurat.DrawSlowly(Word(replication, position, attempt: 0), ref more);
            }
        }
    }

    /// <summary>
    /// Converts the words of some steps back while it makes the next, so that AES and the other units work at once. With
    /// no branch on a variate, it only sets a bit for each of the few that need more words.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void GenerateAndConvert<TLane>(Span<TLane> rows, long first, ReadOnlySpan<ulong> positions, Span<byte> marks)
        where TLane : unmanaged, ILane<TLane>
    {
        const int Behind = 48;
        ref var widths = ref Ziggurat.Widths[0];
        ref var words = ref Unsafe.As<TLane, ulong>(ref rows[0]);
        ref var position = ref MemoryMarshal.GetReference(positions);
        ref var mark = ref MemoryMarshal.GetReference(marks);
        var generator = _generator;
        Vector128<ulong> start = Vector128.CreateScalar((ulong)first / 2), one = Vector128.CreateScalar(1UL);
        for (nint at = 0, count = rows.Length * TLane.Count; at < count + Behind; at += 8)
        {
            if (at < count)
            {
                var low = start.WithElement(1, position);
                var high = TLane.Count == 8 ? low + one + one : start.WithElement(1, Unsafe.Add(ref position, 1));
                generator.Encrypt(low, low + one, high, high + one, ref Unsafe.As<ulong,
                    Vector128<byte>>(ref Unsafe.Add(ref words, at)));
                position = ref Unsafe.Add(ref position, 8 / TLane.Count);
            }

            if (at >= Behind)
            {
                ref var eight = ref Unsafe.Add(ref words, at - Behind);
                var lanes = Ziggurat.ConvertFour(ref eight, ref widths);
                mark = (byte)(lanes + (16 * Ziggurat.ConvertFour(ref Unsafe.Add(ref eight, 4), ref widths)));
                mark = ref Unsafe.Add(ref mark, 1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Word(long replication, ulong position, ulong attempt)
    {
        var counter = Vector128.Create(((ulong)replication / 2) | (attempt << AttemptShift), position);
        return _generator.Encrypt<AesRound>(counter)[(int)(replication & 1)];
    }

    /// <summary>A bit for each of some variates.</summary>
    [InlineArray(WordsOfMarks)]
    private struct Marks
    {
        private ulong _first;
    }

    private struct Attempts(ArsStream stream, long replication, ulong position) : IWords
    {
        private ulong _attempt;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong Next() => stream.Word(replication, position, ++_attempt);
    }
}
