using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Models.Simulation;

/// <summary>A row's unit, from 0, and its date, as the position of its random numbers.</summary>
/// <remarks>So a design with more units, more dates or a longer burn-in shares its shocks with a smaller one.</remarks>
internal static class PanelPosition
{
    public static ulong Of(int unit, int date) => ((ulong)unit << 32) | (uint)date;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Unit(ulong position) => (int)(position >> 32);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Date(ulong position) => (int)position;
}

/// <summary>The shocks of a panel, with a replication in each lane.</summary>
internal sealed class PanelShocks<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>The most rows that are filled at once.</summary>
    public const int Chunk = 64;

    private readonly PanelShape _shape;
    private readonly int _firstDate;
    private readonly Source[] _sources;
    private readonly AlignedLanes<TLane> _drawn = new(Chunk);
    private long _firstReplication;

    public PanelShocks(PanelPlan plan, int[] columns, long seed, int firstDate)
    {
        (_shape, _firstDate) = (plan.Shape, firstDate);
        Columns = columns;
        var dates = plan.Shape.Sizes.Max() + plan.Margins.Leads - firstDate + 1;
        ulong[] SharedPositions(ShockSpan span) => span switch
        {
            ShockSpan.Unit => [.. Enumerable.Range(0, _shape.Units).Select(unit => PanelPosition.Of(unit, 0))],
            ShockSpan.Time => [.. Enumerable.Range(firstDate, dates).Select(date => PanelPosition.Of(0, date))],
            _ => [],
        };

        _sources = Array.ConvertAll(Columns, column => new Source(
            plan.Process.Shocks[column], plan.Process.Spans[column], plan.FixedShocks.Contains(column),
            new ArsStream(seed, RandomPurpose.Data, column), SharedPositions(plan.Process.Spans[column])));
    }

    /// <summary>The process's columns that are needed, in the order in which a row holds them.</summary>
    public int[] Columns { get; }

    public int Width => Math.Max(1, Columns.Length);

    /// <summary>Turns to another batch, and draws the shocks that rows share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(long firstReplication)
    {
        _firstReplication = firstReplication;
        foreach (var source in _sources)
        {
            for (var done = 0; done < source.SharedPositions.Length; done += Chunk)
            {
                var count = Math.Min(Chunk, source.SharedPositions.Length - done);
                Draw(source, source.Shared.Span.Slice(done, count), source.SharedPositions.AsSpan(done, count));
            }
        }
    }

    /// <summary>Writes a row of <see cref="Width"/> shocks for each position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Span<TLane> rows, ReadOnlySpan<ulong> positions)
    {
        var values = _drawn.Span[..positions.Length];
        for (var column = 0; column < _sources.Length; column++)
        {
            Supply(column, values, positions);
            for (int row = 0, cell = column; row < values.Length; row++, cell += _sources.Length)
                rows[cell] = values[row];
        }
    }

    /// <summary>Writes one of <see cref="Columns"/> at each position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Supply(int column, Span<TLane> values, ReadOnlySpan<ulong> positions)
    {
        var source = _sources[column];
        if (source.Span != ShockSpan.Row)
            Spread(source.Shared.Span, source.Span == ShockSpan.Unit, values, positions);
        else if (source.Law is ShockLaw.Normal or ShockLaw.Uniform)
            Draw(source, values, positions);
        else
            WritePlaces(source.Law, values, positions);
    }

    /// <summary>Copies a unit's or a date's shock to its rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Spread(ReadOnlySpan<TLane> shared, bool isOfUnit, Span<TLane> values, ReadOnlySpan<ulong> positions)
    {
        var (shift, origin) = isOfUnit ? (32, 0) : (0, _firstDate);
        ref var value = ref MemoryMarshal.GetReference(values[..positions.Length]);
        foreach (var position in positions)
        {
            value = shared[(int)(position >> shift) - origin];
            value = ref Unsafe.Add(ref value, 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WritePlaces(ShockLaw law, Span<TLane> values, ReadOnlySpan<ulong> positions)
    {
        for (var row = 0; row < values.Length; row++)
            values[row] = TLane.Of(Place(law, positions[row]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Place(ShockLaw law, ulong position) => law switch
    {
        ShockLaw.Time => PanelPosition.Date(position),
        ShockLaw.Unit => PanelPosition.Unit(position) + 1,
        _ => _shape.SizeOf(PanelPosition.Unit(position)),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(Source source, Span<TLane> values, ReadOnlySpan<ulong> positions)
    {
        var first = source.IsFixed ? 0 : _firstReplication;
        if (source.Law == ShockLaw.Normal)
            source.Stream.FillNormal(values, first, positions);
        else
            source.Stream.FillUniform(values, first, positions);
        for (var row = 0; source.IsFixed && row < values.Length; row++)
            values[row] = TLane.Of(values[row][0]);
    }

    private sealed record Source(ShockLaw Law, ShockSpan Span, bool IsFixed, ArsStream Stream, ulong[] SharedPositions)
    {
        public AlignedLanes<TLane> Shared { get; } = new(SharedPositions.Length);
    }
}
