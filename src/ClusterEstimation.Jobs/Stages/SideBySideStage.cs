using System.Buffers.Binary;

namespace ClusterEstimation.Jobs.Stages;

/// <summary>The current stages of several plans as one, so that a cluster is kept busy however small each is.</summary>
/// <remarks>A partial result is, for each part that it touches, the part's number and its own partial result with its length.</remarks>
internal sealed class SideBySideStage : Stage
{
    private readonly IReadOnlyList<(Stage Stage, string Label)> _parts;
    private readonly long[] _starts;

    private SideBySideStage(IReadOnlyList<(Stage Stage, string Label)> parts)
        : base(string.Join(" and ", parts.Select(part => part.Stage.Name).Distinct()), parts.Sum(part => part.Stage.Blocks))
    {
        (_parts, _starts) = (parts, new long[parts.Count]);
        for (var i = 1; i < parts.Count; i++)
            _starts[i] = _starts[i - 1] + parts[i - 1].Stage.Blocks;
    }

    /// <summary>Runs plans side by side. If one fails, all do, and its label says which it was.</summary>
    public static Plan<T[]> Join<T>(IReadOnlyList<Plan<T>> plans, IReadOnlyList<string> labels)
    {
        int[] unfinished = [.. Enumerable.Range(0, plans.Count).Where(i => plans[i].Stage is not null)];
        if (unfinished.Length == 0)
            return Plan.Done<T[]>([.. plans.Select(plan => plan.Value)]);

        return new(new SideBySideStage([.. unfinished.Select(i => (plans[i].Stage!, labels[i]))]), outcome =>
        {
            Plan<T>[] next = [.. plans];
            ForEachPart(outcome, (part, own) =>
            {
                var i = unfinished[part];
                try
                {
                    next[i] = plans[i].After(own.ToArray());
                }
                catch (JobFailedException error)
                {
                    throw Labelled(error, labels[i]);
                }
            });
            return Join(next, labels);
        });
    }

    public override IUnit StartUnit() => new Unit(this);

    public override IReducer StartReducer() => new Reducer(this);

    private static JobFailedException Labelled(JobFailedException error, string label) => new($"With {label}: {error.Message}");

    private static void ForEachPart(ReadOnlySpan<byte> partial, Action<int, ReadOnlySpan<byte>> act)
    {
        while (!partial.IsEmpty)
        {
            var length = BinaryPrimitives.ReadInt32LittleEndian(partial[sizeof(int)..]);
            act(BinaryPrimitives.ReadInt32LittleEndian(partial), partial.Slice(2 * sizeof(int), length));
            partial = partial[((2 * sizeof(int)) + length)..];
        }
    }

    private static byte[] Encode(List<(int Part, byte[] Partial)> partials) => Bytes.Of(writer =>
    {
        foreach (var (part, partial) in partials)
        {
            writer.Write(part);
            writer.WriteBlock(partial);
        }
    }, partials.Sum(one => (2 * sizeof(int)) + one.Partial.Length));

    private sealed class Unit(SideBySideStage stage) : IUnit
    {
        private readonly List<(int, byte[])> _finished = [];
        private (int Part, IUnit Unit)? _current;

        public void Run(long block, CancellationToken cancellation)
        {
            var found = Array.BinarySearch(stage._starts, block);
            var part = found < 0 ? ~found - 1 : found;
            try
            {
                if (_current?.Part != part)
                {
                    Close();
                    _current = (part, stage._parts[part].Stage.StartUnit());
                }

                _current.Value.Unit.Run(block - stage._starts[part], cancellation);
            }
            catch (JobFailedException error)
            {
                throw Labelled(error, stage._parts[part].Label);
            }
        }

        public byte[] Finish()
        {
            Close();
            return Encode(_finished);
        }

        public void Dispose()
        {
            var open = _current?.Unit;
            _current = null;
            open?.Dispose();
        }

        private void Close()
        {
            if (_current is var (part, unit))
                _finished.Add((part, unit.Finish()));
            Dispose();
        }
    }

    /// <summary>Parts come in order, so only the latest needs a live reducer.</summary>
    private sealed class Reducer(SideBySideStage stage) : IReducer
    {
        private readonly List<(int, byte[])> _finished = [];
        private IReducer? _current;

        public void Merge(ReadOnlySpan<byte> partial) => ForEachPart(partial, (part, own) =>
        {
            if (_current is not null && part != _finished.Count)
            {
                _finished.Add((_finished.Count, _current.Save()));
                _current = null;
            }

            (_current ??= stage._parts[part].Stage.StartReducer()).Merge(own);
        });

        public byte[] Save() => Encode(_current is null ? _finished : [.. _finished, (_finished.Count, _current.Save())]);
    }
}
