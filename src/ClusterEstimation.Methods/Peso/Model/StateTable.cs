using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>A smooth function of (x, x₋) below the threshold, on an even grid, with cubic interpolation in each. Beyond the grid it is flat.</summary>
internal sealed class StateTable(ReadOnlyMemory<double> packed)
{
    private const int Header = 3, Batch = 64;

    private readonly double _low = packed.Span[0], _perStep = packed.Span[1], _last = packed.Span[2] - 1;
    private readonly int _points = (int)packed.Span[2];

    /// <summary>The numbers that it takes up.</summary>
    public int Size => Header + (_points * _points);

    /// <summary>A multiple of an expectation, for u from a low value up to 0.</summary>
    public static double[] Pack(StateExpectation expectation, Fundamental x, double low, double spacing, double factor, CancellationToken cancellation)
    {
        var points = (int)(-low / spacing) + 4;
        var (step, table) = (-low / (points - 1), new double[Header + (points * points)]);
        (table[0], table[1], table[2]) = (x.C + (x.Sigma * low), 1 / (x.Sigma * step), points);
        for (var i = 0; i < points; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            expectation.MoveTo(low + (i * step));
            for (var j = 0; j < points; j++)
                table[Header + (i * points) + j] = factor * expectation.After(low + (j * step));
        }

        return table;
    }

    /// <summary>Its value for each history that ends in the last so many values, of which there must be one more.</summary>
    /// <remarks>In short loops, the CPU overlaps more of their long chains.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> x, Span<double> values)
    {
        x = x[^(values.Length + 1)..];
        ref var table = ref MemoryMarshal.GetReference(packed.Span[Header..Size]);
        Span<Vector256<double>> weights = stackalloc Vector256<double>[Batch + 4];
        Span<double> gaps = stackalloc double[Batch + 4], firsts = stackalloc double[Batch + 4];
        Span<int> corners = stackalloc int[Batch];
        Span<Vector256<double>> fours = MemoryMarshal.Cast<double, Vector256<double>>(gaps), places = MemoryMarshal.Cast<double, Vector256<double>>(firsts);
        var stride = (nuint)_points;
        for (var start = 0; start < values.Length; start += Batch)
        {
            var batch = values.Slice(start, Math.Min(Batch, values.Length - start));
            x.Slice(start, batch.Length + 1).CopyTo(gaps);
            for (var i = 0; i <= batch.Length / 4; i++)
                fours[i] = Locate(fours[i], out places[i]);
            for (var t = 0; t <= batch.Length; t++)
                weights[t] = Weights(gaps[t]);
            for (var t = 0; t < batch.Length; t += 4)
                Corners(Vector256.Create<double>(firsts[(t + 1)..]), places[t / 4]).CopyTo(corners[t..]);

            ref var across = ref weights[0];
            for (var t = 0; t < batch.Length; t++, across = ref Unsafe.Add(ref across, 1))
                batch[t] = Interpolate(ref Unsafe.Add(ref table, (uint)corners[t]), stride, ref Unsafe.Add(ref across, 1), across);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(double now, double before)
    {
        var gaps = Locate(Vector256.Create(now, before, 0, 0), out var firsts);
        var (down, corner) = (Weights(gaps[0]), Corners(firsts, Vector256.Create(firsts[1]))[0]);
        return Interpolate(ref Unsafe.Add(ref MemoryMarshal.GetReference(packed.Span[Header..Size]), corner), (nuint)_points, ref down, Weights(gaps[1]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Interpolate(ref double corner, nuint stride, ref Vector256<double> down, Vector256<double> across)
    {
        ref var weight = ref Unsafe.As<Vector256<double>, double>(ref down);
        var sum = Vector256.LoadUnsafe(ref corner) * Vector256.Create(weight);
        sum = Vector256.FusedMultiplyAdd(Vector256.LoadUnsafe(ref corner, stride), Vector256.Create(Unsafe.Add(ref weight, 1)), sum);
        sum = Vector256.FusedMultiplyAdd(Vector256.LoadUnsafe(ref corner, 2 * stride), Vector256.Create(Unsafe.Add(ref weight, 2)), sum);
        sum = Vector256.FusedMultiplyAdd(Vector256.LoadUnsafe(ref corner, 3 * stride), Vector256.Create(Unsafe.Add(ref weight, 3)), sum) * across;
        var halves = sum.GetLower() + sum.GetUpper();
        return halves[0] + halves[1];
    }

    /// <summary>Lagrange's weights of four points, at so many steps from the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Weights(double steps)
    {
        var gap = Vector256.Create(steps);
        return (gap - Vector256.Create(1.0, 0, 0, 0)) * (gap - Vector256.Create(2.0, 2, 1, 1)) *
            ((gap - Vector256.Create(3.0, 3, 3, 2)) * Vector256.Create(-1 / 6.0, 0.5, -0.5, 1 / 6.0));
    }

    /// <summary>The steps to each finite x from the first of four points around it, which lie within the grid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> Locate(Vector256<double> x, out Vector256<double> first)
    {
        var place = Vector256.ClampNative((x - Vector256.Create(_low)) * _perStep, Vector256<double>.Zero, Vector256.Create(_last));
        first = Vector256.ClampNative(Vector256.Floor(place) - Vector256<double>.One, Vector256<double>.Zero, Vector256.Create(_last - 3));
        return place - first;
    }

    /// <summary>Places in the table. Adding 2^52 leaves a whole number in the low bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<int> Corners(Vector256<double> rows, Vector256<double> columns)
    {
        var bits = Vector256.FusedMultiplyAdd(rows, Vector256.Create<double>(_points), columns + Vector256.Create<double>(1L << 52)).AsInt32();
        return Vector256.Shuffle(bits, Vector256.Create(0, 2, 4, 6, 0, 2, 4, 6)).GetLower();
    }
}
