using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Models.Diagnostics;

/// <summary>
/// Y′ = H(Y, ε, b) for one step from any state, which is every lag that some variables' equations read.
/// </summary>
internal sealed class Transition
{
    private readonly Process _process;
    private readonly double[] _values;
    private readonly (int Variable, int Lag)[] _slots;

    /// <summary>What a step computes, in order. A lagged variable has its slot in the state.</summary>
    private readonly (int Id, Term Term, int Slot)[] _terms;

    public Transition(Process process, IEnumerable<int> variables, double[] hoisted)
    {
        _process = process;
        _values = [.. hoisted];
        var graph = process.Graph;
        _slots =
        [
            .. from leaf in graph.Leaves(Op.Variable, process.StepTerms(variables))
               group -leaf.B by leaf.A into lags
               from lag in Enumerable.Range(1, lags.Max())
               select (lags.Key, lag),
        ];
        _terms =
        [
            .. from id in graph.Reach(_slots.Select(slot => EquationOf(slot.Variable)))
               where graph.Varies(id)
               let term = graph[id]
               select (id, term, Array.IndexOf(_slots, (term.A, -term.B))),
        ];
    }

    public int Size => _slots.Length;

    /// <summary>About the work of a step.</summary>
    public int Cost => 1 + _terms.Length + Size;

    public double[] Initial =>
        Array.ConvertAll(_slots, slot => _process.Variables[slot.Variable].Initial is { } initial ? _values[initial] : 0);

    /// <summary>Rows of shocks. The date stands still, so a trend is no part of the dynamics.</summary>
    public double[][] Shocks(int count, RandomStream stream)
    {
        double[] Column(ShockLaw law, int channel)
        {
            var column = new double[count];
            if (law == ShockLaw.Normal)
                (stream with { Channel = channel }).FillNormal(column);
            else if (law == ShockLaw.Uniform)
                (stream with { Channel = channel }).FillUniform(column);
            else
                Array.Fill(column, 1);
            return column;
        }

        double[][] columns = [.. _process.Shocks.Select(Column)];
        return [.. Enumerable.Range(0, count).Select(row => Array.ConvertAll(columns, column => column[row]))];
    }

    /// <summary>
    /// Rows of shocks and then their mirror images, with the normal ones scaled to a variance of exactly 1.
    /// </summary>
    public double[][] BalancedShocks(int pairs, RandomStream stream)
    {
        var half = Shocks(pairs, stream);
        double Scale(ShockLaw law, int k) =>
            law == ShockLaw.Normal ? 1 / Math.Sqrt(half.Sum(row => row[k] * row[k]) / pairs) : 1;
        double Mirrored(double shock, int k) => _process.Shocks[k] switch
        {
            ShockLaw.Normal => -shock,
            ShockLaw.Uniform => 1 - shock,
            _ => shock,
        };

        double[] scales = [.. _process.Shocks.Select(Scale)];
        var rows = half.Concat(half.Select(row => row.Select(Mirrored)));
        return [.. rows.Select(row => row.Select((shock, k) => shock * scales[k]).ToArray())];
    }

    /// <summary>Moves the state on, in place.</summary>
    public double[] Step(double[] state, double[] shocks)
    {
        foreach (var (id, term, slot) in _terms)
        {
            _values[id] = term.Op switch
            {
                Op.Shock => shocks[term.A],
                Op.Variable => state[slot],
                _ => Scalar.Apply(term, _values),
            };
        }

        for (var slot = state.Length - 1; slot >= 0; slot--)
            state[slot] = _slots[slot].Lag > 1 ? state[slot - 1] : _values[EquationOf(_slots[slot].Variable)];
        return state;
    }

    private int EquationOf(int variable) => _process.Variables[variable].Equation!.Value;
}
