using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>A smooth function of (x, x₋) below the threshold, on an even grid, with cubic interpolation in each. Beyond the grid it is flat.</summary>
internal sealed class StateTable(ReadOnlyMemory<double> packed)
{
    private const int Header = 3, Points = 4, Batch = 64, Room = Batch + 4;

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
    /// <remarks>In two short loops, the CPU overlaps more of their long chains.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> x, Span<double> values)
    {
        x = x[^(values.Length + 1)..];
        Span<double> levels = stackalloc double[Room], located = stackalloc double[(Points + 1) * Room];
        for (var start = 0; start < values.Length; start += Batch)
        {
            var count = Math.Min(Batch, values.Length - start);
            x.Slice(start, count + 1).CopyTo(levels);
            Locate(ref levels[0], ref located[0], (nuint)count + 1);
            Interpolate(ref located[0], ref levels[0], (nuint)count);
            levels[..count].CopyTo(values[start..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(double now, double before)
    {
        Locate(Vector256.Create(now, before, 0, 0), out var firsts, out var w0, out var w1, out var w2, out var w3);
        Span<double> down = stackalloc double[] { w0[0], w1[0], w2[0], w3[0] };
        ref var corner = ref Unsafe.Add(ref MemoryMarshal.GetReference(packed.Span[Header..Size]), ((int)firsts[0] * _points) + (int)firsts[1]);
        var terms = Down(ref corner, (nuint)_points, ref down[0], apart: 1) * Vector256.Create(w0[1], w1[1], w2[1], w3[1]);
        return terms[0] + terms[2] + (terms[1] + terms[3]);
    }

    /// <summary>The weighted sum of four rows of the table, in four columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Down(ref double corner, nuint stride, ref double weights, int apart)
    {
        var sum = Vector256.Create(weights) * Vector256.LoadUnsafe(ref corner);
        sum = Vector256.FusedMultiplyAdd(Vector256.Create(Unsafe.Add(ref weights, apart)), Vector256.LoadUnsafe(ref corner, stride), sum);
        corner = ref Unsafe.Add(ref corner, 2 * stride);
        sum = Vector256.FusedMultiplyAdd(Vector256.Create(Unsafe.Add(ref weights, 2 * apart)), Vector256.LoadUnsafe(ref corner), sum);
        return Vector256.FusedMultiplyAdd(Vector256.Create(Unsafe.Add(ref weights, 3 * apart)), Vector256.LoadUnsafe(ref corner, stride), sum);
    }

    /// <summary>For each finite x, the first of four points around it, which lie within the grid, and their weights by Lagrange.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Locate(
        Vector256<double> x, out Vector256<double> first,
        out Vector256<double> w0, out Vector256<double> w1, out Vector256<double> w2, out Vector256<double> w3)
    {
        var place = Vector256.ClampNative((x - Vector256.Create(_low)) * _perStep, Vector256<double>.Zero, Vector256.Create(_last));
        first = Vector256.ClampNative(Vector256.Floor(place) - Vector256<double>.One, Vector256<double>.Zero, Vector256.Create(_last - 3));
        Vector256<double> g0 = place - first, g1 = g0 - Vector256.Create(1.0), g2 = g0 - Vector256.Create(2.0), g3 = g0 - Vector256.Create(3.0);
        w0 = g1 * g2 * (g3 * (-1 / 6.0));
        w1 = g0 * g2 * (g3 * 0.5);
        w2 = g0 * g1 * (g3 * -0.5);
        w3 = g0 * g1 * (g2 * (1 / 6.0));
    }

    /// <summary>Writes a row of each of the four weights, and then one of the first points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Locate(ref double levels, ref double located, nuint count)
    {
        for (nuint t = 0; t < count; t += 4, located = ref Unsafe.Add(ref located, 4))
        {
            Locate(Vector256.LoadUnsafe(ref levels, t), out var firsts, out var w0, out var w1, out var w2, out var w3);
            w0.StoreUnsafe(ref located);
            w1.StoreUnsafe(ref located, Room);
            w2.StoreUnsafe(ref located, 2 * Room);
            w3.StoreUnsafe(ref located, 3 * Room);
            firsts.StoreUnsafe(ref located, Points * Room);
        }
    }

    /// <summary>Four histories at a time. Those beyond the count use points that were located earlier, or the table's first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Interpolate(ref double located, ref double values, nuint count)
    {
        ref var table = ref MemoryMarshal.GetReference(packed.Span[Header..Size]);
        var (stride, points) = ((nuint)_points, Vector256.Create<double>(_points));
        for (nuint t = 0; t < count; t += 4, located = ref Unsafe.Add(ref located, 4))
        {
            // Adding 2^52 leaves a whole number in the low bits.
            var columns = Vector256.LoadUnsafe(ref located, Points * Room) + Vector256.Create<double>(1L << 52);
            var corners = Vector256.FusedMultiplyAdd(Vector256.LoadUnsafe(ref located, (Points * Room) + 1), points, columns).AsUInt32();
            var a = Down(ref Unsafe.Add(ref table, corners[0]), stride, ref Unsafe.Add(ref located, 1), Room);
            var b = Down(ref Unsafe.Add(ref table, corners[2]), stride, ref Unsafe.Add(ref located, 2), Room);
            var c = Down(ref Unsafe.Add(ref table, corners[4]), stride, ref Unsafe.Add(ref located, 3), Room);
            var d = Down(ref Unsafe.Add(ref table, corners[6]), stride, ref Unsafe.Add(ref located, 4), Room);
            Quads.Transpose(ref a, ref b, ref c, ref d);
            var even = (a * Vector256.LoadUnsafe(ref located)) + (c * Vector256.LoadUnsafe(ref located, 2 * Room));
            (even + ((b * Vector256.LoadUnsafe(ref located, Room)) + (d * Vector256.LoadUnsafe(ref located, 3 * Room)))).StoreUnsafe(ref values, t);
        }
    }
}
