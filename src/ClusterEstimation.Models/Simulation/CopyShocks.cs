using System.Runtime.CompilerServices;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Models.Simulation;

/// <summary>The shocks of copies of a sample, with a copy in each lane. Those of the first copies are kept.</summary>
internal sealed class CopyShocks<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private const long MostKeptNumbers = 1 << 22;

    private readonly CopyPlan _plan;
    private readonly ArsStream?[] _streams;
    private readonly ulong[] _positions;
    private readonly AlignedLanes<TLane> _column;

    /// <summary>For copies that are not kept, one chunk and the steps before it; then every step of those that are.</summary>
    private readonly AlignedLanes<TLane> _tape;

    /// <summary>For each kept vector of copies, how many of its steps are drawn.</summary>
    private readonly long[] _drawn;

    private double[][] _observed = [];

    /// <summary>The steps of the last chunk that was not kept.</summary>
    private int _passing;

    private (Stretch[]? Chunk, ShockSpan Span, int Count) _placed;

    /// <param name="plan">What is simulated.</param>
    /// <param name="reused">How many copies are run again and again.</param>
    public CopyShocks(CopyPlan plan, int reused)
    {
        (_plan, Columns) = (plan, PanelPlan.ShocksOf(plan.Process, plan.Stored));
        Width = Math.Max(1, Columns.Length);
        (_streams, _positions, _column) = (new ArsStream?[Columns.Length], new ulong[plan.ChunkLength], new(plan.ChunkLength));
        var affordable = MostKeptNumbers / (plan.Steps * Width * TLane.Count);
        _drawn = new long[Math.Min((reused + TLane.Count - 1) / TLane.Count, affordable)];
        _tape = new((int)(plan.History + plan.ChunkLength + (_drawn.Length * plan.Steps)) * Width);
    }

    /// <summary>The process's columns that are needed, in the order in which a row holds them.</summary>
    public int[] Columns { get; }

    public int Width { get; }

    /// <param name="family">Keys the shocks.</param>
    /// <param name="observed">The data's variables on the layout's rows, of which only the regressors are read.</param>
    public void Use(RandomStream family, double[][] observed)
    {
        _observed = observed;
        Array.Clear(_drawn);
        for (var i = 0; i < Columns.Length; i++)
        {
            var isRandom = _plan.Process.Shocks[Columns[i]] is ShockLaw.Normal or ShockLaw.Uniform;
            _streams[i] = isRandom ? new ArsStream(family with { Channel = Columns[i] }) : null;
        }
    }

    /// <summary>A row of <see cref="Width"/> shocks for each step of a chunk, after those of the plan's history.</summary>
    /// <param name="firstCopy">A multiple of the lanes.</param>
    /// <param name="chunk">Chunks are asked for in order.</param>
    /// <param name="before">The steps of the chunks before it.</param>
    /// <param name="count">Its own.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<TLane> Of(int firstCopy, Stretch[] chunk, long before, int count)
    {
        var (vector, history) = (firstCopy / TLane.Count, _plan.History);
        var isKept = vector < _drawn.Length;
        var first = isKept ? (int)(_plan.ChunkLength + (vector * _plan.Steps) + before) : 0;
        var rows = _tape.Span.Slice(first * Width, (history + count) * Width);
        if (isKept && before < _drawn[vector])
            return rows;

        if (isKept)
        {
            _drawn[vector] = before + count;
        }
        else
        {
            _tape.Span.Slice(_passing * Width, history * Width).CopyTo(rows);
            _passing = count;
        }

        Draw(firstCopy, chunk, rows[(history * Width)..]);
        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(int firstCopy, Stretch[] chunk, Span<TLane> rows)
    {
        for (var column = 0; column < Columns.Length; column++)
        {
            var values = Columns.Length == 1 ? rows : _column.Span[..(rows.Length / Width)];
            Supply(column, firstCopy, chunk, values);
            for (int step = 0, cell = column; Columns.Length > 1 && step < values.Length; step++, cell += Columns.Length)
                rows[cell] = values[step];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Supply(int column, int firstCopy, Stretch[] chunk, Span<TLane> values)
    {
        var (law, span) = (_plan.Process.Shocks[Columns[column]], _plan.Process.Spans[Columns[column]]);
        if (_streams[column] is not { } stream)
        {
            WriteKnown(Columns[column], chunk, values);
            return;
        }

        var positions = PositionsOf(chunk, span);
        if (law == ShockLaw.Normal)
            stream.FillNormal(values[..positions.Length], firstCopy, positions);
        else
            stream.FillUniform(values[..positions.Length], firstCopy, positions);

        // From the end, so that no unit's draw is overwritten before it is spread.
        for (int i = chunk.Length - 1, end = values.Length; span == ShockSpan.Unit && i >= 0; end -= chunk[i--].Count)
            values[(end - chunk[i].Count)..end].Fill(values[i]);
    }

    /// <summary>Where a chunk's shocks lie in their stream. The last answer is kept, since all copies share it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<ulong> PositionsOf(Stretch[] chunk, ShockSpan span)
    {
        if (_placed.Chunk == chunk && _placed.Span == span)
            return _positions.AsSpan(0, _placed.Count);
        var (positions, count) = (_positions, 0);
        foreach (var (unit, firstStep, steps, _) in chunk)
        {
            if (span == ShockSpan.Unit)
                positions[count++] = PanelPosition.Of(unit, 0);
            for (var step = 0; span != ShockSpan.Unit && step < steps; step++)
                positions[count++] = PanelPosition.Of(span == ShockSpan.Time ? 0 : unit, firstStep + step);
        }

        _placed = (chunk, span, count);
        return positions.AsSpan(0, count);
    }

    /// <summary>Before a unit's first row, a regressor has the value of that row.</summary>
    private void WriteKnown(int column, Stretch[] chunk, Span<TLane> values)
    {
        var (process, layout, next) = (_plan.Process, _plan.Layout, 0);
        var law = process.Shocks[column];
        var given = law == ShockLaw.Given ? _observed[process.Given[process.Shocks.Take(column).Count(other => other == law)]] : [];
        foreach (var (unit, firstStep, steps, row) in chunk)
        {
            for (var step = 0; step < steps; step++)
            {
                values[next++] = TLane.Of(law switch
                {
                    ShockLaw.Given => given[row < 0 ? layout.Start(unit) : row + (step / process.Substeps)],
                    ShockLaw.Time => (double)(firstStep + step) / process.Substeps,
                    ShockLaw.Unit => unit + 1,
                    ShockLaw.Units => layout.Units,
                    _ => layout.End(unit) - layout.Start(unit),
                });
            }
        }
    }
}
