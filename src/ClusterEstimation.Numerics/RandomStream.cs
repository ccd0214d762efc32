using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Numerics;

/// <summary>What random numbers are for. Different purposes never share numbers, whatever the seed.</summary>
public enum RandomPurpose
{
    /// <summary>A simulated sample that stands in for data.</summary>
    Data = 0,

    /// <summary>The shocks that an estimator or test simulates a model with.</summary>
    Shocks = 1,

    /// <summary>Resampling indices and weights.</summary>
    Bootstrap = 2,
}

/// <summary>
/// The address of a sequence of random numbers. It holds no state: the same address always gives the same numbers, a longer
/// sequence starts with the shorter one, and addresses that differ in any part are independent.
/// </summary>
/// <remarks>Uniforms and normals of one address come from the same bits: give them different channels.</remarks>
/// <param name="Seed">The job's seed.</param>
/// <param name="Purpose">What the numbers are for.</param>
/// <param name="Replication">The Monte Carlo replication; 0 outside a study.</param>
/// <param name="Draw">The bootstrap draw or simulated path within the replication.</param>
/// <param name="Channel">Separates the several shocks of one path.</param>
public readonly record struct RandomStream(long Seed, RandomPurpose Purpose, long Replication = 0, long Draw = 0, int Channel = 0)
{
    private const int WordsPerCounter = 4;

    internal Generator Generator { get; init; }

    private Threefry Cipher => new((ulong)Seed, (ulong)Purpose, (ulong)Channel, 0);

    /// <summary>Writes the first standard normal variates of this stream.</summary>
    public void FillNormal(Span<double> destination) => FillFrom<Normal>(0, destination);

    /// <summary>Writes the first variates of this stream, uniform on the open interval (0, 1).</summary>
    public void FillUniform(Span<double> destination) => FillFrom<Uniform>(0, destination);

    /// <summary>Fills lane k with the sequence of draw <see cref="Draw"/> + k, after its first <paramref name="skipped"/> variates, a multiple of 4.</summary>
    internal void FillDraws<TVariate, TLane>(Span<TLane> destination, long skipped = 0)
        where TVariate : struct, IVariate
        where TLane : unmanaged, ILane<TLane>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(skipped % WordsPerCounter, 0);
        if (Generator == Generator.Fast)
        {
            new FastDraws(this, TLane.Count).Fill<TVariate>(MemoryMarshal.Cast<TLane, double>(destination), skipped);
            return;
        }

        var draws = TLane.AddBits(TLane.OfBits((ulong)Draw), TLane.IndexBits);
        var whole = destination.Length - (destination.Length % WordsPerCounter);
        Generate<TVariate, TLane>(destination[..whole], TLane.OfBits((ulong)(skipped / WordsPerCounter)), 1, draws);
        if (whole == destination.Length)
            return;

        Span<TLane> rest = stackalloc TLane[WordsPerCounter];
        Generate<TVariate, TLane>(rest, TLane.OfBits((ulong)((skipped + whole) / WordsPerCounter)), 1, draws);
        rest[..(destination.Length - whole)].CopyTo(destination[whole..]);
    }

    /// <summary>Writes the variates that follow the first <paramref name="skipped"/>, without generating those.</summary>
    internal void FillFrom<TVariate>(long skipped, Span<double> destination)
        where TVariate : struct, IVariate
    {
        if (Generator == Generator.Fast)
        {
            new FastDraws(this, lanes: 1).Fill<TVariate>(destination, skipped);
            return;
        }

        switch (LaneWidth.Bits)
        {
            case 512:
                FillSequence<TVariate, Lane512>(destination, skipped);
                break;
            case 256:
                FillSequence<TVariate, Lane256>(destination, skipped);
                break;
            default:
                FillSequence<TVariate, Lane128>(destination, skipped);
                break;
        }
    }

    /// <summary>Writes this one sequence, with successive counters in the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void FillSequence<TVariate, TLane>(Span<double> destination, long skipped = 0)
        where TVariate : struct, IVariate
        where TLane : unmanaged, ILane<TLane>
    {
        const int Batch = 128;
        Span<double> byWord = stackalloc double[Batch], inOrder = stackalloc double[Batch];
        var perVector = WordsPerCounter * TLane.Count;
        for (var start = -(int)(skipped % WordsPerCounter); start < destination.Length; start += Batch)
        {
            var count = Math.Min(Batch, destination.Length - start);
            var words = byWord[..((count + perVector - 1) / perVector * perVector)];
            var positions = TLane.AddBits(TLane.OfBits((ulong)((skipped + start) / WordsPerCounter)), TLane.IndexBits);
            Generate<TVariate, TLane>(MemoryMarshal.Cast<double, TLane>(words), positions, (ulong)TLane.Count, TLane.OfBits((ulong)Draw));
            for (var first = 0; first < words.Length; first += perVector)
            {
                Span<double> from = words.Slice(first, perVector), to = inOrder.Slice(first, perVector);
                for (var lane = 0; lane < TLane.Count; lane++)
                {
                    Vector256.Create(from[lane], from[TLane.Count + lane], from[(2 * TLane.Count) + lane], from[(3 * TLane.Count) + lane])
                        .CopyTo(to[(WordsPerCounter * lane)..]);
                }
            }

            inOrder[Math.Max(0, -start)..count].CopyTo(destination[Math.Max(0, start)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Generate<TVariate, TLane>(Span<TLane> words, TLane positions, ulong stride, TLane draws)
        where TVariate : struct, IVariate
        where TLane : unmanaged, ILane<TLane>
    {
        for (var i = 0; i < words.Length; i += WordsPerCounter)
        {
            (words[i], words[i + 1], words[i + 2], words[i + 3]) = (positions, TLane.OfBits((ulong)Replication), draws, TLane.OfBits(0));
            positions = TLane.AddBits(positions, TLane.OfBits(stride));
        }

        Cipher.Encrypt(words);
        TVariate.FromWords(words);
    }
}
