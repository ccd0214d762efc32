using ClusterEstimation.Methods.SimulatedMoments.Compiling;
using ClusterEstimation.Methods.SimulatedMoments.Language;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>Y′ = H(Y, ε, b) for one step from any state, which is every lag that the equations read.</summary>
internal sealed class Transition
{
    private readonly Model _model;
    private readonly double[] _values;
    private readonly (int Id, Term Term, int Slot)[] _terms;
    private readonly (int Variable, int Lag)[] _slots;

    public Transition(Model model, double[] hoisted)
    {
        var needed = Enumerable.Range(0, model.ObservedCount).Concat(model.VariablesIn(model.SimulatedTerms));
        var (graph, equations) = (model.Graph, model.StepTerms(needed));
        _slots = [.. graph.Leaves(Op.Variable, equations).GroupBy(leaf => leaf.A)
            .SelectMany(same => Enumerable.Range(1, -same.Min(leaf => leaf.B)).Select(lag => (same.Key, lag)))];
        var lagged = _slots.Select(slot => model.Variables[slot.Variable].Equation!.Value);
        _terms = [.. graph.Reach(lagged).Where(graph.Varies).Select(id => (id, graph[id], Array.IndexOf(_slots, (graph[id].A, -graph[id].B))))];
        (_model, _values) = (model, [.. hoisted]);
    }

    public int Size => _slots.Length;

    /// <summary>About the work of a step.</summary>
    public int Cost => 1 + _terms.Length + Size;

    public double[] Initial => Array.ConvertAll(_slots, slot => _model.Variables[slot.Variable].Initial is { } initial ? _values[initial] : 0);

    /// <summary>Rows of shocks. The date stands still, so a trend is no part of the dynamics.</summary>
    public double[][] Shocks(int count, RandomStream stream)
    {
        var columns = _model.Shocks.Select((law, channel) =>
        {
            var column = new double[count];
            if (law == ShockLaw.Normal)
                (stream with { Channel = channel }).FillNormal(column);
            else if (law == ShockLaw.Uniform)
                (stream with { Channel = channel }).FillUniform(column);
            else
                Array.Fill(column, 1);
            return column;
        }).ToArray();
        return [.. Enumerable.Range(0, count).Select(row => Array.ConvertAll(columns, column => column[row]))];
    }

    /// <summary>Rows of shocks and then their mirror images, with the normal ones scaled to a variance of exactly 1.</summary>
    public double[][] BalancedShocks(int pairs, RandomStream stream)
    {
        var half = Shocks(pairs, stream);
        double[] scales = [.. _model.Shocks.Select((law, k) => law == ShockLaw.Normal ? 1 / Math.Sqrt(half.Sum(row => row[k] * row[k]) / pairs) : 1)];
        double Mirrored(double shock, int k) => _model.Shocks[k] switch { ShockLaw.Normal => -shock, ShockLaw.Uniform => 1 - shock, _ => shock };
        return [.. half.Concat(half.Select(row => row.Select(Mirrored))).Select(row => row.Select((shock, k) => shock * scales[k]).ToArray())];
    }

    /// <summary>Moves the state on, in place.</summary>
    public double[] Step(double[] state, double[] shocks)
    {
        foreach (var (id, term, slot) in _terms)
            _values[id] = term.Op switch { Op.Shock => shocks[term.A], Op.Variable => state[slot], _ => Scalar.Apply(term, _values) };
        for (var slot = state.Length - 1; slot >= 0; slot--)
            state[slot] = _slots[slot].Lag > 1 ? state[slot - 1] : _values[_model.Variables[_slots[slot].Variable].Equation!.Value];
        return state;
    }
}
