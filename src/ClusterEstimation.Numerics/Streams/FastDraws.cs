using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Streams;

/// <summary>The sequences of a <see cref="RandomStream"/> and of the draws after it, under the fast generator.</summary>
/// <remarks>
/// A counter serves two successive positions of one draw. Its low word is the draw, and its high word the position over 2,
/// with the attempt of the ziggurat above that. The rest of the stream's address is in the key.
/// </remarks>
internal readonly struct FastDraws
{
    private const int AttemptShift = 52;

    /// <summary>The words that are made, and then turned into variates, while they are in the nearest cache.</summary>
    private const int Chunk = 64;

    /// <summary>Any key would do: this one is the fraction of e.</summary>
    private static readonly Ars Hash = new(0xB7E1_5162_8AED_2A6A, 0xBF71_5880_9CF4_F3C7);

    private readonly Ars _generator;
    private readonly ulong _firstDraw;
    private readonly int _lanes;

    /// <param name="stream">That of the first lane.</param>
    /// <param name="lanes">How many draws lie side by side: 1, 2, 4 or 8.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FastDraws(in RandomStream stream, int lanes)
    {
        // Hashed, since seven rounds are not meant to hide that two keys are alike.
        var half = Hash.Encrypt<AesRound>(Vector128.Create(stream.Seed, stream.Replication).AsUInt64());
        var key = Hash.Encrypt<AesRound>(half ^ Vector128.Create((long)stream.Purpose, stream.Channel).AsUInt64());
        (_generator, _firstDraw, _lanes) = (new Ars(key[0], key[1]), (ulong)stream.Draw, lanes);
    }

    /// <summary>Fills a row of lanes for each position from <paramref name="skipped"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill<TVariate>(Span<double> rows, long skipped)
        where TVariate : struct, IVariate
    {
        // Words come in whole pairs of rows, and eight at a time.
        var step = Math.Max(8, 2 * _lanes);
        while (!rows.IsEmpty)
        {
            var early = (int)(skipped & 1) * _lanes;
            var count = Math.Min(Chunk - early, rows.Length);
            if (early == 0 && (count & (step - 1)) == 0)
                FillWhole<TVariate>(rows[..count], skipped);
            else
                FillPart<TVariate>(rows[..count], skipped & ~1, early, (early + count + step - 1) & -step);
            rows = rows[count..];
            skipped += count >> int.Log2(_lanes);
        }
    }

    /// <summary>From the blocks of two draws, their first words into one row and their second into the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Split(Vector128<ulong> one, Vector128<ulong> other, ref ulong row, nuint lanes)
    {
        Pairs.Firsts(one, other).StoreUnsafe(ref row);
        Pairs.Seconds(one, other).StoreUnsafe(ref row, lanes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FillWhole<TVariate>(Span<double> rows, long firstPosition)
        where TVariate : struct, IVariate
    {
        Generate(MemoryMarshal.Cast<double, ulong>(rows), (ulong)firstPosition / 2);
        if (typeof(TVariate) == typeof(Normal))
            ToNormals(MemoryMarshal.Cast<double, ulong>(rows), (ulong)firstPosition);
        else
            TVariate.FromWords(MemoryMarshal.Cast<double, Lane128>(rows));
    }

    /// <summary>Makes <paramref name="whole"/> variates, and keeps some after the <paramref name="early"/> ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void FillPart<TVariate>(Span<double> kept, long firstPosition, int early, int whole)
        where TVariate : struct, IVariate
    {
        Span<double> spare = stackalloc double[Chunk];
        FillWhole<TVariate>(spare[..whole], firstPosition);
        spare.Slice(early, kept.Length).CopyTo(kept);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Generate(Span<ulong> words, ulong firstPair)
    {
        var (generator, lanes) = (_generator, (nuint)_lanes);
        var counter = Vector128.Create(_firstDraw, firstPair);
        Vector128<ulong> nextDraw = Vector128.Create(1UL, 0), nextPair = Vector128.Create(0, 1UL);
        ref var row = ref MemoryMarshal.GetReference(words);
        ref var end = ref Unsafe.Add(ref row, words.Length);
        if (lanes == 1)
        {
            for (; Unsafe.IsAddressLessThan(ref row, ref end); row = ref Unsafe.Add(ref row, 8), counter += nextPair << 2)
            {
                var third = counter + (nextPair << 1);
                generator.Encrypt(
                    counter, counter + nextPair, third, third + nextPair, ref Unsafe.As<ulong, Vector128<byte>>(ref row));
            }

            return;
        }

        for (; Unsafe.IsAddressLessThan(ref row, ref end); row = ref Unsafe.Add(ref row, 2 * lanes), counter += nextPair)
        {
            var draw = counter;
            for (nuint lane = 0; lane < lanes; lane += 2, draw += nextDraw << 1)
                Split(generator.Encrypt<AesRound>(draw), generator.Encrypt<AesRound>(draw + nextDraw), ref Unsafe.Add(ref row, lane), lanes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void ToNormals(Span<ulong> words, ulong firstPosition)
    {
        // A bit for each word that is not yet a variate. In vector code, only one in 500 is left.
        var unfinished = ulong.MaxValue >> (Chunk - words.Length);
        if (Avx2.IsSupported && Fma.IsSupported)
        {
            ref var widths = ref Ziggurat.Widths[0];
            ref var start = ref words[0];
            unfinished = 0;
            for (var at = 0; at < words.Length; at += 4)
                unfinished |= (ulong)(uint)Ziggurat.ConvertFour(ref Unsafe.Add(ref start, at), ref widths) << at;
        }

        for (; unfinished != 0; unfinished &= unfinished - 1)
        {
            var at = (int)ulong.TrailingZeroCount(unfinished);
            var (row, lane) = Math.DivRem(at, _lanes);
            var attempts = new Attempts(in _generator, _firstDraw + (ulong)lane, firstPosition + (ulong)row);
            var first = Avx2.IsSupported && Fma.IsSupported ? attempts.Word(0) : words[at];
            words[at] = BitConverter.DoubleToUInt64Bits(Ziggurat.Draw(first, ref attempts));
        }
    }

    private ref struct Attempts(ref readonly Ars generator, ulong draw, ulong position) : IWords
    {
        private readonly ref readonly Ars _generator = ref generator;
        private ulong _attempt;

        public ulong Next() => Word(++_attempt);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly ulong Word(ulong attempt) =>
            _generator.Encrypt<AesRound>(Vector128.Create(draw, (position / 2) | (attempt << AttemptShift)))[(int)(position & 1)];
    }
}
