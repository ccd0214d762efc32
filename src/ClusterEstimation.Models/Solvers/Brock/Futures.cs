using ClusterEstimation.Numerics;

namespace ClusterEstimation.Models.Solvers.Brock;

/// <summary>
/// The next period of Brock's economy from some states, at each quadrature node,
/// under the saving rule that a solution holds at the time.
/// </summary>
internal sealed class Futures
{
    private readonly PolicyLayout _layout;
    private readonly double[] _solution;
    private readonly Economy _economy;
    private readonly Start[] _starts;

    /// <summary>
    /// The next values of the shocks, which states with the same shocks share, whatever their capital.
    /// </summary>
    private readonly List<Outcome[]> _outcomes = [];

    private readonly double[] _discounts;
    private readonly double[] _work;
    private readonly double[] _nextCapital;

    public Futures(
        PolicyLayout layout, Economy economy, double[] solution, double[][] states,
        (double Node, double Weight)[] quadrature)
    {
        (_layout, _economy, _solution) = (layout, economy, solution);
        (double Node, double Weight)[] tastes = HasTaste ? quadrature : [(0, 1)];
        var known = new Dictionary<(double, double), int>();
        int OutcomesOf(double z, double u)
        {
            if (known.TryAdd((z, u), _outcomes.Count))
                _outcomes.Add([.. from first in quadrature from second in tastes select Next(z, u, first, second)]);
            return known[(z, u)];
        }

        _starts = Array.ConvertAll(states, state =>
        {
            var output = PortableMath.Exp(state[1] + (economy.Phi * state[0]));
            var resources = output + (economy.Mu * PortableMath.Exp(state[0]));
            var basis = layout.Basis(PolicyLayout.Scale(solution, state));
            return new Start(output, resources, basis, OutcomesOf(state[1], HasTaste ? state[2] : 0));
        });
        _discounts = new double[states.Length * Width];
        _work = new double[states.Length * Width];
        _nextCapital = new double[states.Length];
    }

    private bool HasTaste => _economy.Shocks.Length > 1;

    private int Width => _outcomes[0].Length;

    /// <summary>E[M′R′] for each state.</summary>
    public double[] ExpectedReturns()
    {
        var (phi, delta, alpha, mu, _) = _economy;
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

    /// <summary>Where ln z and ln u go at a pair of quadrature nodes.</summary>
    private Outcome Next(double z, double u, (double Node, double Weight) first, (double Node, double Weight) second)
    {
        var nextZ = _economy.Shocks[0].Next(z, first.Node);
        double[] next = HasTaste ? [nextZ, _economy.Shocks[1].Next(u, second.Node)] : [nextZ];
        var tasteGrowth = HasTaste ? PortableMath.Exp(next[1] - u) : 1;

        // At 1 every Chebyshev polynomial is 1, which leaves capital out of the basis.
        var scaledShocks = PolicyLayout.Scale(_solution, [0, .. next])[1..];
        var basis = _layout.Basis([1, .. scaledShocks]);
        var weight = first.Weight * second.Weight * tasteGrowth;
        return new(PortableMath.Exp(nextZ), weight, basis, new double[_layout.Degree + 1]);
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
