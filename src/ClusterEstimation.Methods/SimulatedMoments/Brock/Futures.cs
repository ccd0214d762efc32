using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.SimulatedMoments.Brock;

/// <summary>The next period of Brock's economy from some states, at each quadrature node, under the saving rule that a solution holds at the time.</summary>
internal sealed class Futures
{
    private readonly PolicyLayout _layout;
    private readonly double[] _solution;
    private readonly (double Phi, double Delta, double Alpha, double Mu) _economy;
    private readonly Start[] _starts;

    /// <summary>The distinct next values of the shocks, which all states with the same shocks share, whatever their capital.</summary>
    private readonly List<Outcome[]> _outcomes = [];

    private readonly double[] _discounts;
    private readonly double[] _work;
    private readonly double[] _nextCapital;

    public Futures(PolicyLayout layout, double[] inputs, double[] solution, double[][] states, (double Node, double Weight)[] quadrature)
    {
        (_layout, _solution, _economy) = (layout, solution, (inputs[0], inputs[1], inputs[2], inputs[3]));
        var hasTaste = states[0].Length > 2;
        (double Node, double Weight)[] tastes = hasTaste ? quadrature : [(0, 1)];
        var known = new Dictionary<(double, double), int>();
        int OutcomesOf(double z, double u)
        {
            if (known.TryAdd((z, u), _outcomes.Count))
                _outcomes.Add([.. from first in quadrature from second in tastes select Next(z, u, first, second)]);
            return known[(z, u)];
        }

        Outcome Next(double z, double u, (double Node, double Weight) first, (double Node, double Weight) second)
        {
            double[] next = hasTaste
                ? [(inputs[4] * z) + (inputs[5] * first.Node), (inputs[6] * u) + (inputs[7] * second.Node)]
                : [(inputs[4] * z) + (inputs[5] * first.Node)];
            var basis = layout.Basis([1, .. PolicyLayout.Scale(solution, [0, .. next])[1..]]);
            return new(PortableMath.Exp(next[0]), first.Weight * second.Weight * (hasTaste ? PortableMath.Exp(next[1] - u) : 1), basis,
                new double[layout.Degree + 1]);
        }

        _starts = Array.ConvertAll(states, state =>
        {
            var output = PortableMath.Exp(state[1] + (_economy.Phi * state[0]));
            var resources = output + (_economy.Mu * PortableMath.Exp(state[0]));
            return new Start(output, resources, layout.Basis(PolicyLayout.Scale(solution, state)), OutcomesOf(state[1], hasTaste ? state[2] : 0));
        });
        (_discounts, _work, _nextCapital) = (new double[states.Length * Width], new double[states.Length * Width], new double[states.Length]);
    }

    private int Width => _outcomes[0].Length;

    /// <summary>E[M′R′] for each state.</summary>
    public double[] ExpectedReturns()
    {
        var (phi, delta, alpha, mu) = _economy;
        foreach (var outcome in _outcomes.SelectMany(all => all))
        {
            Array.Clear(outcome.ByCapital);
            for (var term = 0; term < outcome.Basis.Length; term++)
                outcome.ByCapital[_layout.Powers[term][0]] += outcome.Basis[term] * _solution[_layout.FirstSaving + term];
        }

        var (along, product) = (new double[_layout.Degree + 1], new double[_starts.Length]);
        foreach (var (i, start) in _starts.Index())
        {
            var consumption = start.Resources / (1 + PortableMath.Exp(Dot(start.Basis, _solution.AsSpan(_layout.FirstSaving))));
            var capital = _nextCapital[i] = start.Resources - consumption;
            product[i] = PortableMath.Exp(phi * CapitalBasis(capital, along));
            var outcomes = _outcomes[start.Outcomes];
            for (var j = 0; j < outcomes.Length; j++)
                (_work[(i * Width) + j], _discounts[(i * Width) + j]) = (Dot(along, outcomes[j].ByCapital),
                    ((outcomes[j].Z * product[i]) + (mu * capital)) / consumption);
        }

        // From the next logits and resources over consumption to (c′/c)^−α.
        PortableMath.ExpInPlace(_work);
        for (var cell = 0; cell < _work.Length; cell++)
            _discounts[cell] /= 1 + _work[cell];
        PortableMath.LogInPlace(_discounts);
        for (var cell = 0; cell < _work.Length; cell++)
            _discounts[cell] *= -alpha;
        PortableMath.ExpInPlace(_discounts);

        var expected = new double[_starts.Length];
        for (var i = 0; i < expected.Length; i++)
        {
            var outcomes = _outcomes[_starts[i].Outcomes];
            for (var j = 0; j < outcomes.Length; j++)
                expected[i] += (_discounts[(i * Width) + j] *= delta * outcomes[j].Weight) * ((phi * outcomes[j].Z * product[i] / _nextCapital[i]) + mu);
        }

        return expected;
    }

    /// <summary>For each state, E[M′ (q′/q) b′] for each term b of the basis, under the rule of the last <see cref="ExpectedReturns"/>.</summary>
    public IEnumerable<double[]> DiscountedBases() => _starts.Select((start, i) =>
    {
        var (along, row) = (new double[_layout.Degree + 1], new double[_layout.Powers.Length]);
        var product = PortableMath.Exp(_economy.Phi * CapitalBasis(_nextCapital[i], along));
        foreach (var (j, outcome) in _outcomes[start.Outcomes].Index())
        {
            var weight = _discounts[(i * Width) + j] * outcome.Z * product / start.Output;
            for (var term = 0; term < row.Length; term++)
                row[term] += weight * outcome.Basis[term] * along[_layout.Powers[term][0]];
        }

        return row;
    });

    private static double Dot(double[] left, ReadOnlySpan<double> right)
    {
        var sum = 0.0;
        for (var i = 0; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    /// <summary>Fills the basis along capital, and gives ln k.</summary>
    private double CapitalBasis(double capital, double[] along)
    {
        var log = PortableMath.Log(capital);
        _layout.Chebyshev((log - _solution[PolicyLayout.Centre(0)]) / _solution[PolicyLayout.HalfWidth(0)], along);
        return log;
    }

    private sealed record Start(double Output, double Resources, double[] Basis, int Outcomes);

    /// <param name="Z">Productivity.</param>
    /// <param name="Weight">Its probability times u′/u.</param>
    /// <param name="Basis">Each term's factors in the shocks.</param>
    /// <param name="ByCapital">The saving rule here, as a polynomial in capital alone.</param>
    private sealed record Outcome(double Z, double Weight, double[] Basis, double[] ByCapital);
}
