using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Algebra;

/// <summary>Aligned memory for the matrices of one batch, which the next batch uses again.</summary>
internal sealed class Workspace<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private const int LeastPage = 1 << 15;

    private readonly List<Page> _pages = [];

    /// <summary>The page in use, and which it is.</summary>
    private Page _current = new([], 0, -1);

    private int _page = -1;
    private int _used;

    /// <summary>For long loops to check.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>A matrix that holds whatever was there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneMatrix<TLane> Take(int rows, int columns)
    {
        var size = (long)rows * columns * TLane.Count;
        if (_used + size > _current.Size)
            TurnPage(checked((int)size));
        var start = _current.Start + _used;
        _used += (int)size;
        return new LaneMatrix<TLane>(this, _current.Numbers, start, rows, columns, columns);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneMatrix<TLane> Zeros(int rows, int columns)
    {
        var matrix = Take(rows, columns);
        foreach (ref var entry in MemoryMarshal.CreateSpan(ref matrix[0, 0], rows * columns))
            entry = default;
        return matrix;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Identity(int size)
    {
        var matrix = Zeros(size, size);
        for (var i = 0; i < size; i++)
            matrix[i, i] = TLane.Of(1);
        return matrix;
    }

    /// <summary>Gives up every matrix.</summary>
    public void Clear() => Return(page: -1, used: 0);

    /// <summary>Disposing it gives up the matrices taken since. None of those may be kept, as a lazy one would be.</summary>
    public Scope Borrow() => new(this, _page, _used);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Return(int page, int used)
    {
        if (page != _page)
            (_page, _current) = (page, page < 0 ? new([], 0, -1) : _pages[page]);
        _used = used;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void TurnPage(int size)
    {
        if (_page + 1 == _pages.Count || _pages[_page + 1].Size < size)
            InsertPage(_page + 1, size);
        Return(_page + 1, used: 0);
    }

    private void InsertPage(int place, int size)
    {
        // A later page of the right size is moved up, so that batches which differ a little take no more memory.
        var found = _pages.FindIndex(place, page => page.Size >= size);
        var next = found >= 0 ? _pages[found] : Page.Of(Math.Max(size, LeastPage));
        if (found >= 0)
            _pages.RemoveAt(found);
        _pages.Insert(place, next);
    }

    public readonly struct Scope(Workspace<TLane> workspace, int page, int used) : IDisposable
    {
        public void Dispose() => workspace.Return(page, used);
    }

    private readonly record struct Page(double[] Numbers, int Start, int Size)
    {
        public static Page Of(int size)
        {
            var numbers = GC.AllocateUninitializedArray<double>(size + (2 * TLane.Count), pinned: true);
            var misalignment = (int)(Marshal.UnsafeAddrOfPinnedArrayElement(numbers, 0) / sizeof(double) % TLane.Count);
            return new Page(numbers, TLane.Count - misalignment, size);
        }
    }
}
