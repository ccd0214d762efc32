using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>A smooth function of (x, x₋) below the threshold, on an even grid, with cubic interpolation in each. Beyond the grid it is flat.</summary>
internal sealed class StateTable(ReadOnlyMemory<double> packed)
{
    private const int Header = 3;

    private readonly double _low = packed.Span[0], _perStep = packed.Span[1];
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> x, Span<double> values)
    {
        x = x[^(values.Length + 1)..];
        ref var table = ref MemoryMarshal.GetReference(packed.Span[Header..Size]);
        var before = Locate(x[0], out var column);
        for (var t = 0; t < values.Length; t++)
        {
            var now = Locate(x[t + 1], out var row);
            values[t] = Interpolate(ref table, row, now, column, before);
            (before, column) = (now, row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(double now, double before)
    {
        Vector256<double> down = Locate(now, out var row), across = Locate(before, out var column);
        return Interpolate(ref MemoryMarshal.GetReference(packed.Span[Header..Size]), row, down, column, across);
    }

    /// <summary>Lagrange's weights of four points from the first on, which lie within the grid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> Locate(double x, out int first)
    {
        var place = double.MinNative(double.MaxNative((x - _low) * _perStep, 0), _points - 1);
        first = Math.Clamp(double.ConvertToIntegerNative<int>(place) - 1, 0, _points - 4);
        var gap = Vector256.Create(place - first);
        return (gap - Vector256.Create(1.0, 0, 0, 0)) * (gap - Vector256.Create(2.0, 2, 1, 1)) *
            ((gap - Vector256.Create(3.0, 3, 3, 2)) * Vector256.Create(-1 / 6.0, 0.5, -0.5, 1 / 6.0));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Interpolate(ref double table, int row, Vector256<double> down, int column, Vector256<double> across)
    {
        var (at, stride) = ((nuint)((row * _points) + column), (nuint)_points);
        var sum = Vector256.LoadUnsafe(ref table, at) * Vector256.Shuffle(down, Vector256.Create(0L));
        sum = Vector256.FusedMultiplyAdd(Vector256.LoadUnsafe(ref table, at + stride), Vector256.Shuffle(down, Vector256.Create(1L)), sum);
        sum = Vector256.FusedMultiplyAdd(Vector256.LoadUnsafe(ref table, at + (2 * stride)), Vector256.Shuffle(down, Vector256.Create(2L)), sum);
        sum = Vector256.FusedMultiplyAdd(Vector256.LoadUnsafe(ref table, at + (3 * stride)), Vector256.Shuffle(down, Vector256.Create(3L)), sum) * across;
        var halves = sum.GetLower() + sum.GetUpper();
        return halves[0] + halves[1];
    }
}
