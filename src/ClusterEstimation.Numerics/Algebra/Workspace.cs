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
    private int _page;
    private int _used;

    /// <summary>For long loops to check.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>A matrix that holds whatever was there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Take(int rows, int columns)
    {
        var size = checked(rows * columns * TLane.Count);
        if (_page == _pages.Count || _used + size > _pages[_page].Size)
            TurnPage(size);
        var (numbers, start, _) = _pages[_page];
        var matrix = new LaneMatrix<TLane>(this, numbers, start + _used, rows, columns, columns);
        _used += size;
        return matrix;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Zeros(int rows, int columns)
    {
        var matrix = Take(rows, columns);
        MemoryMarshal.CreateSpan(ref matrix[0, 0], rows * columns).Clear();
        return matrix;
    }

    public LaneMatrix<TLane> Identity(int size)
    {
        var matrix = Zeros(size, size);
        for (var i = 0; i < size; i++)
            matrix[i, i] = TLane.Of(1);
        return matrix;
    }

    /// <summary>Gives up every matrix.</summary>
    public void Clear() => (_page, _used) = (0, 0);

    /// <summary>Disposing it gives up the matrices taken since. None of those may be kept, as a lazy one would be.</summary>
    public Scope Borrow() => new(this, _page, _used);

    private void TurnPage(int size)
    {
        if (_used > 0)
            (_page, _used) = (_page + 1, 0);
        if (_page < _pages.Count && _pages[_page].Size >= size)
            return;

        // A later page of the right size is moved up, so that batches which differ a little take no more memory.
        var found = _pages.FindIndex(_page, page => page.Size >= size);
        var next = found >= 0 ? _pages[found] : Page.Of(Math.Max(size, LeastPage));
        if (found >= 0)
            _pages.RemoveAt(found);
        _pages.Insert(_page, next);
    }

    public readonly struct Scope(Workspace<TLane> workspace, int page, int used) : IDisposable
    {
        public void Dispose() => (workspace._page, workspace._used) = (page, used);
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
