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

    /// <summary>For each column, whether the early steps of the burn-in need it.</summary>
    private readonly bool[] _isLasting;

    /// <summary>
    /// Column after column. Each holds one chunk and the steps before it, for copies that are not kept; then every step
    /// of those that are.
    /// </summary>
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
        (_streams, _positions) = (new ArsStream?[Columns.Length], new ulong[plan.ChunkLength]);
        _isLasting = Array.ConvertAll(Columns, PanelPlan.ShocksOf(plan.Process, plan.Lasting).Contains);
        var width = Math.Max(1, Columns.Length);
        var affordable = MostKeptNumbers / (plan.Steps * width * TLane.Count);
        _drawn = new long[Math.Min((reused + TLane.Count - 1) / TLane.Count, affordable)];
        ColumnLength = (int)(plan.History + plan.ChunkLength + (_drawn.Length * plan.Steps));
        _tape = new(ColumnLength * width);
    }

    /// <summary>The process's columns that are needed, in the order in which the tape holds them.</summary>
    public int[] Columns { get; }

    /// <summary>From one column of the tape to the next.</summary>
    public int ColumnLength { get; }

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

    /// <summary>The tape from a chunk's first step on, after as many earlier steps as the plan's history.</summary>
    /// <param name="firstCopy">A multiple of the lanes.</param>
    /// <param name="chunk">Chunks are asked for in order.</param>
    /// <param name="before">The steps of the chunks before it.</param>
    /// <param name="count">Its own.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<TLane> Of(int firstCopy, Stretch[] chunk, long before, int count)
    {
        var vector = firstCopy / TLane.Count;
        var isKept = vector < _drawn.Length;
        var tape = _tape.Span[(isKept ? (int)(_plan.ChunkLength + (vector * _plan.Steps) + before) : 0)..];
        if (isKept && before < _drawn[vector])
            return tape;

        for (var column = 0; column < Columns.Length; column++)
        {
            var own = tape[(column * ColumnLength)..];
            if (!isKept)
                own.Slice(_passing, _plan.History).CopyTo(own);
            Supply(column, firstCopy, chunk, own.Slice(_plan.History, count));
        }

        if (isKept)
            _drawn[vector] = before + count;
        else
            _passing = count;
        return tape;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Supply(int column, int firstCopy, Stretch[] chunk, Span<TLane> values)
    {
        var span = _plan.Process.Spans[Columns[column]];
        if (_streams[column] is null)
        {
            WriteKnown(Columns[column], chunk, values);
            return;
        }

        var positions = PositionsOf(chunk, span);
        if (span == ShockSpan.Unit)
        {
            // From the end, so that no unit's draw is overwritten before it is spread.
            Draw(column, firstCopy, positions, values);
            for (int i = chunk.Length - 1, end = values.Length; i >= 0; end -= chunk[i--].Count)
                values[(end - chunk[i].Count)..end].Fill(values[i]);
            return;
        }

        var (from, next) = (0, 0);
        foreach (var stretch in chunk)
        {
            if (stretch.Row == Stretch.Early && !_isLasting[column])
            {
                Draw(column, firstCopy, positions[from..next], values[from..]);
                from = next + stretch.Count;
            }

            next += stretch.Count;
        }

        Draw(column, firstCopy, positions[from..], values[from..]);
    }

    private void Draw(int column, int firstCopy, ReadOnlySpan<ulong> positions, Span<TLane> values)
    {
        if (positions.IsEmpty)
            return;
        if (_plan.Process.Shocks[Columns[column]] == ShockLaw.Normal)
            _streams[column]!.FillNormal(values[..positions.Length], firstCopy, positions);
        else
            _streams[column]!.FillUniform(values[..positions.Length], firstCopy, positions);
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
            var own = positions.AsSpan(count, span == ShockSpan.Unit ? 1 : steps);
            var (owner, step) = (span == ShockSpan.Time ? 0 : unit, span == ShockSpan.Unit ? 0 : firstStep);
            foreach (ref var position in own)
                position = PanelPosition.Of(owner, step++);
            count += own.Length;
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
