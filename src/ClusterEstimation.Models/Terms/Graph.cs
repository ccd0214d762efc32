using System.Runtime.InteropServices;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Models.Terms;

/// <summary>
/// A model's arithmetic. Equal terms are stored once and each follows its operands, so any analysis is one loop in
/// order.
/// </summary>
/// <remarks>Nothing is regrouped or fused: every operation is rounded just as the user wrote it.</remarks>
/// <param name="mostTerms">How many terms it may hold.</param>
/// <param name="tooLarge">The error for a model with more.</param>
internal sealed class Graph(int mostTerms, Func<InputException> tooLarge)
{
    private readonly List<Term> _terms = [];
    private readonly List<bool> _varies = [];
    private readonly List<int> _uniform = [];
    private readonly Dictionary<Term, int> _known = [];
    private readonly Dictionary<(int Term, int By), int> _shifted = [];

    /// <summary>For each implicit part, the terms that its solution depends on.</summary>
    private readonly List<int[]> _inputs = [];

    public int Count => _terms.Count;

    public Term this[int id] => _terms[id];

    /// <summary>
    /// False where a term is the same on every path and date, and is computed once for each parameter value.
    /// </summary>
    public bool Varies(int id) => _varies[id];

    /// <summary>The terms that do not vary, in order.</summary>
    public ReadOnlySpan<int> Uniform => CollectionsMarshal.AsSpan(_uniform);

    /// <summary>By id.</summary>
    public ReadOnlySpan<Term> Terms => CollectionsMarshal.AsSpan(_terms);

    public double? NumberAt(int id) => _terms[id].Op == Op.Number ? _terms[id].Number : null;

    /// <summary>The same terms under the same ids, to add to.</summary>
    public Graph Copy()
    {
        var copy = new Graph(mostTerms, tooLarge);
        foreach (var (term, varies) in _terms.Zip(_varies))
            copy.Store(term, varies);
        copy._inputs.AddRange(_inputs);
        return copy;
    }

    public int Number(double value) =>
        Store(new Term(Op.Number, Bits: BitConverter.DoubleToInt64Bits(value)), varies: false);

    public int Leaf(Op kind, int index, int shift = 0) =>
        Store(new Term(kind, index, shift), varies: kind >= Op.Shock);

    /// <summary>Starts the next implicit part, whose leaves then count as made of these terms, and gives its number.</summary>
    public int AddImplicit(int[] inputs)
    {
        _inputs.Add(inputs);
        return _inputs.Count - 1;
    }

    public int Apply(Op op, int a, int b = 0, int c = 0)
    {
        if (op == Op.Power && NumberAt(b) is { } exponent && SimplePower(a, exponent) is { } simpler)
            return simpler;
        var term = op switch
        {
            Op.Add or Op.Multiply => new Term(op, Math.Min(a, b), Math.Max(a, b)),
            Op.Power => new Term(op, a, b, Apply(Op.Exp, Apply(Op.Multiply, b, Apply(Op.Log, a)))),
            _ => new Term(op, a, b, c),
        };
        var operands = term.Operands;
        return Array.TrueForAll(operands, id => NumberAt(id) is not null)
            ? Number(Scalar.Apply(op, _terms[term.A].Number, _terms[term.B].Number, _terms[term.C].Number))
            : Store(term, Array.Exists(operands, Varies));
    }

    /// <summary>These terms and all that they are made of, in order.</summary>
    public List<int> Reach(params IEnumerable<int> roots)
    {
        var found = new HashSet<int>();
        var pending = new Stack<int>(roots);
        while (pending.TryPop(out var id))
        {
            if (found.Add(id))
                Array.ForEach(_terms[id] is { Op: Op.Implicit } leaf ? _inputs[leaf.B] : _terms[id].Operands, pending.Push);
        }

        return [.. found.Order()];
    }

    public IEnumerable<Term> Leaves(Op kind, params IEnumerable<int> roots) =>
        Reach(roots).Select(id => _terms[id]).Where(term => term.Op == kind);

    /// <summary>Whether any of these terms holds a comparison or a conditional.</summary>
    public bool HasJumps(params IEnumerable<int> roots) => Reach(roots).Exists(id => _terms[id].IsJump);

    /// <summary>The same expression at another date.</summary>
    public int Shift(int root, int by)
    {
        if (_shifted.TryGetValue((root, by), out var known))
            return known;
        var shifted = Replace(root, variable => Leaf(Op.Variable, variable.A, variable.B + by));
        _shifted.Add((root, by), shifted);
        return shifted;
    }

    /// <summary>The expression with each variable replaced.</summary>
    public int Replace(int root, Func<Term, int> replacement) => Import(this, root, replacement);

    /// <summary>The same from any graph whose other leaves are numbers, or from this one.</summary>
    public int Import(Graph source, int root, Func<Term, int> replacement)
    {
        var copies = new Dictionary<int, int>();
        foreach (var id in source.Reach(root))
        {
            var term = source[id];
            var operands = Array.ConvertAll(term.Operands, operand => copies[operand]);
            copies[id] = term switch
            {
                { Op: Op.Variable } => replacement(term),
                { Arity: 0 } => Store(term, source.Varies(id)),
                _ => Apply(term.Op, operands[0], operands.ElementAtOrDefault(1), operands.ElementAtOrDefault(2)),
            };
        }

        return copies[root];
    }

    /// <summary>A square root, or a whole power by repeated squaring, which a negative number also has.</summary>
    private int? SimplePower(int x, double exponent)
    {
        if (exponent == 0.5)
            return Apply(Op.Sqrt, x);
        if (!double.IsInteger(exponent) || Math.Abs(exponent) is 0 or > 1024)
            return null;

        var count = (int)Math.Abs(exponent);
        var product = x;
        for (var bit = int.Log2(count) - 1; bit >= 0; bit--)
        {
            product = Apply(Op.Multiply, product, product);
            if (((count >> bit) & 1) == 1)
                product = Apply(Op.Multiply, product, x);
        }

        return exponent > 0 ? product : Apply(Op.Divide, Number(1), product);
    }

    private int Store(Term term, bool varies)
    {
        if (_known.TryGetValue(term, out var id))
            return id;
        if (Count == mostTerms)
            throw tooLarge();
        _terms.Add(term);
        _varies.Add(varies);
        if (!varies)
            _uniform.Add(_terms.Count - 1);
        return _known[term] = Count - 1;
    }
}
