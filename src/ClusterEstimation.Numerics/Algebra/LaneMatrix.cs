using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Algebra;

/// <summary>A matrix in each lane, row by row, in the memory of a <see cref="Workspace{TLane}"/>.</summary>
/// <remarks>Data have a row for each variable, so that a sum over observations runs along memory.</remarks>
internal readonly struct LaneMatrix<TLane>(
    Workspace<TLane> workspace, double[] numbers, int start, int rows, int columns, int stride)
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>Where the results of operations on it go.</summary>
    public Workspace<TLane> Workspace => workspace;

    public int Rows => rows;

    public int Columns => columns;

    /// <summary>From one row to the next.</summary>
    public int Stride => stride;

    /// <summary>From its first entry to its last, with whatever lies between its rows.</summary>
    public Span<TLane> Extent =>
        MemoryMarshal.Cast<double, TLane>(numbers.AsSpan(start, Offset(rows - 1, columns) - start));

    public ref TLane this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.As<double, TLane>(ref numbers[Offset(row, column)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<TLane> Row(int row) =>
        MemoryMarshal.Cast<double, TLane>(numbers.AsSpan(Offset(row, 0), columns * TLane.Count));

    /// <summary>Part of it, in the same memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneMatrix<TLane> Block(int row, int column, int height, int width)
    {
        if ((row | column | height | width) < 0 || row + height > rows || column + width > columns)
            ThrowOutside();
        return new(workspace, numbers, Offset(row, column), height, width, stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneMatrix<TLane> RowsFrom(int row, int count) => Block(row, 0, count, columns);

    /// <summary>The first row and those a multiple of this step after it, in the same memory.</summary>
    public LaneMatrix<TLane> EveryRow(int step) => new(workspace, numbers, start, (rows + step - 1) / step, columns, stride * step);

    /// <summary>One row cut into so many, in the same memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneMatrix<TLane> Folded(int row, int parts) =>
        new(workspace, numbers, Offset(row, 0), parts, columns / parts, columns / parts);

    /// <summary>This in the lanes of a mask, and another in the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Where(TLane mask, LaneMatrix<TLane> otherwise)
    {
        var chosen = workspace.Take(rows, columns);
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < columns; column++)
                chosen[row, column] = TLane.Select(mask, this[row, column], otherwise[row, column]);
        }

        return chosen;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyTo(LaneMatrix<TLane> destination)
    {
        for (var row = 0; row < rows; row++)
        {
            Span<TLane> from = Row(row), to = destination.Row(row);
            for (var i = 0; i < from.Length; i++)
                to[i] = from[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Copy()
    {
        var copy = workspace.Take(rows, columns);
        CopyTo(copy);
        return copy;
    }

    /// <summary>A copy of some rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Pick(ReadOnlySpan<int> chosen)
    {
        var picked = workspace.Take(chosen.Length, columns);
        for (var row = 0; row < chosen.Length; row++)
        {
            Span<TLane> from = Row(chosen[row]), to = picked.Row(row);
            for (var i = 0; i < from.Length; i++)
                to[i] = from[i];
        }

        return picked;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Transposed()
    {
        var transposed = workspace.Take(columns, rows);
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < columns; column++)
                transposed[column, row] = this[row, column];
        }

        return transposed;
    }

    private static void ThrowOutside() => throw new InvalidOperationException("The block is not within the matrix.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Offset(int row, int column) => start + (((row * stride) + column) * TLane.Count);
}
