using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Solvers.Brock;

/// <summary>Writes the polynomials of a <see cref="PolicyLayout"/> at some states as a model's terms.</summary>
internal sealed class PolicyTerms
{
    private readonly Graph _graph;
    private readonly PolicyLayout _layout;

    /// <summary>For each axis, the Chebyshev polynomials of its state by degree.</summary>
    private readonly List<List<int>> _bases;

    public PolicyTerms(Graph graph, PolicyLayout layout, int[] states)
    {
        (_graph, _layout) = (graph, layout);
        _bases = [.. states.Select((state, axis) => Chebyshev(Scaled(state, axis)))];
    }

    /// <summary>The polynomial whose coefficients start at <paramref name="first"/> in the solution.</summary>
    public int Write(int first)
    {
        var monomials = _layout.Powers.Select((powers, index) => new Monomial(first + index, powers));
        return Nested([.. monomials], axis: 0);
    }

    private int Solved(int index) => _graph.Leaf(Op.Solved, index);

    private int Scaled(int state, int axis)
    {
        var centred = _graph.Apply(Op.Subtract, state, Solved(PolicyLayout.Centre(axis)));
        return _graph.Apply(Op.Divide, centred, Solved(PolicyLayout.HalfWidth(axis)));
    }

    private List<int> Chebyshev(int x)
    {
        List<int> basis = [_graph.Number(1), x];
        var twice = _graph.Apply(Op.Add, x, x);
        while (basis.Count <= _layout.Degree)
            basis.Add(_graph.Apply(Op.Subtract, _graph.Apply(Op.Multiply, twice, basis[^1]), basis[^2]));
        return basis;
    }

    /// <summary>The sum nested axis by axis, which takes one product for each coefficient.</summary>
    private int Nested(Monomial[] monomials, int axis)
    {
        if (axis == _bases.Count)
            return Solved(monomials[0].Coefficient);

        int? sum = null;
        foreach (var samePower in monomials.GroupBy(monomial => monomial.Powers[axis]))
        {
            var inner = Nested([.. samePower], axis + 1);
            var term = samePower.Key == 0 ? inner : _graph.Apply(Op.Multiply, _bases[axis][samePower.Key], inner);
            sum = sum is { } earlier ? _graph.Apply(Op.Add, earlier, term) : term;
        }

        return sum!.Value;
    }

    private sealed record Monomial(int Coefficient, int[] Powers);
}
