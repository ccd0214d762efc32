using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Solvers;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Processes;

/// <summary>Finds the coefficients of a model's <c>system</c>, and gives its variables the equations of its solution.</summary>
internal sealed class SystemBinder(
    SystemDeclarations system, Graph graph, Names names, ExpressionBinder binder, ShockDeclarations shocks)
{
    private readonly List<SystemVariable> _variables = [.. system.Variables.Keys.Select(name => new SystemVariable(name))];
    private readonly List<string> _shocks = [];
    private readonly List<Coefficient> _coefficients = [];

    /// <summary>While the equations are read, variable i of the graph stands for name i, a shock's or a variable's.</summary>
    private readonly List<string> _leaves = [];

    /// <param name="variables">The process's, to which those that hold longer lags are added.</param>
    public LinearSystem Bind(List<Variable> variables)
    {
        var usual = binder.Resolve;
        binder.Resolve = (syntax, source) => Resolve(syntax, source) ?? usual(syntax, source);
        foreach (var (row, (source, left, right)) in system.Equations.Index())
        {
            var gap = graph.Apply(Op.Subtract, binder.Bind(left, source, Scope.Constant), binder.Bind(right, source, Scope.Constant));
            AddTerms(row, gap, graph.Number(1), source);
            if (_variables.Count > ModelLimits.Entries)
            {
                throw source.Error(
                    "with one more for each lag or lead beyond the first, "
                    + $"a system may have {ModelLimits.Entries} variables.");
            }
        }

        binder.Resolve = usual;
        if (_shocks.Count == 0)
            throw system.Equations[0].Source.Error("the system has no shock, so nothing in it would move.");
        var solved = new LinearSystem(_variables, _shocks, _coefficients);
        WriteSolution(solved, variables);
        return solved;
    }

    private int? Resolve(Syntax syntax, Source source)
    {
        if (syntax is not NameSyntax name
            || names.Symbols.GetValueOrDefault(name.Name) is not { Kind: NameKind.Variable or NameKind.Shock } symbol)
        {
            return null;
        }

        var shift = ExpressionBinder.ShiftOf(name, source);
        if (symbol.Kind == NameKind.Shock && !shocks.IsSurprise(symbol))
        {
            throw source.Error(
                name.Offset, $"'{name.Name}' could be foreseen. A system takes only normal, t and logistic shocks, new at each date.");
        }

        if (symbol.Kind == NameKind.Shock && shift > 0)
            throw source.Error(name.Offset, "a future shock is expected to be 0. For news, use a lag of a shock.");
        symbol.IsUsed = true;
        return graph.Leaf(Op.Variable, IndexIn(_leaves, name.Name), shift);
    }

    private static int IndexIn(List<string> list, string name)
    {
        if (!list.Contains(name))
            list.Add(name);
        return list.IndexOf(name);
    }

    /// <summary>Adds a term, times a factor that does not vary, to an equation.</summary>
    private void AddTerms(int row, int id, int factor, Source source)
    {
        switch (graph[id])
        {
            case var _ when !graph.Varies(id):
                if (graph.NumberAt(id) != 0)
                    _coefficients.Add(new(row, Part.Constant, 0, graph.Apply(Op.Multiply, factor, id)));
                break;
            case { Op: Op.Variable } leaf:
                Add(row, _leaves[leaf.A], leaf.B, factor);
                break;
            case { Op: Op.Negate } term:
                AddTerms(row, term.A, graph.Apply(Op.Negate, factor), source);
                break;
            case { Op: Op.Add or Op.Subtract } term:
                AddTerms(row, term.A, factor, source);
                AddTerms(row, term.B, term.Op == Op.Add ? factor : graph.Apply(Op.Negate, factor), source);
                break;
            case { Op: Op.Multiply or Op.Divide } term when !graph.Varies(term.B):
                AddTerms(row, term.A, graph.Apply(term.Op, factor, term.B), source);
                break;
            case { Op: Op.Multiply } term when !graph.Varies(term.A):
                AddTerms(row, term.B, graph.Apply(Op.Multiply, factor, term.A), source);
                break;
            default:
                var involved = graph.Leaves(Op.Variable, id).Select(leaf => _leaves[leaf.A]).Distinct();
                throw source.Error(
                    0, $"this is not linear in {string.Join(" and ", involved)}, as the system and the equations that it uses must be.");
        }
    }

    private void Add(int row, string name, int shift, int factor)
    {
        if (names.Symbols[name].Kind == NameKind.Shock && shift == 0)
        {
            _coefficients.Add(new(row, Part.Shock, IndexIn(_shocks, name), factor));
            return;
        }

        var step = Math.Sign(shift);
        var part = step switch { > 0 => Part.Lead, < 0 => Part.Lag, _ => Part.Current };
        _coefficients.Add(new(row, part, Holder(name, shift - step), factor));
    }

    /// <summary>The variable whose current value is a name at some shift. A new one gets the equation that says so.</summary>
    private int Holder(string name, int shift)
    {
        if (_variables.FindIndex(one => (one.Name, one.Shift) == (name, shift)) is >= 0 and var known)
            return known;
        var added = _variables.Count;
        _variables.Add(new SystemVariable(name, shift, IsAuxiliary: true));
        _coefficients.Add(new(added, Part.Current, added, graph.Number(1)));
        Add(added, name, shift, graph.Number(-1));
        return added;
    }

    private void WriteSolution(LinearSystem solved, List<Variable> variables)
    {
        var part = graph.AddImplicit([.. _coefficients.Select(one => one.Term)]);
        int Number(int index) => graph.Leaf(Op.Implicit, index, part);

        // Those that hold leads are never lagged, so they need not be simulated.
        var places = new OrderedDictionary<int, int>();
        foreach (var (i, own) in _variables.Index().Where(one => one.Item.Shift <= 0))
        {
            places[i] = own.IsAuxiliary ? variables.Count : system.Variables[own.Name].Variable!.Value;
            if (own.IsAuxiliary)
                variables.Add(new Variable($"a lag of {own.Name}"));
        }

        foreach (var (i, place) in places)
        {
            int[] terms =
            [
                .. solved.HasConstants ? [Number(solved.Constant(i))] : Array.Empty<int>(),
                .. solved.States.Select(
                    j => graph.Apply(Op.Multiply, Number(solved.OnLag(i, j)), graph.Leaf(Op.Variable, places[j], -1))),
                .. _shocks.Select((shock, k) =>
                    graph.Apply(Op.Multiply, Number(solved.OnShock(i, k)), names.Symbols[shock].Term!.Value)),
            ];
            variables[place].Equation = terms.Aggregate((sum, term) => graph.Apply(Op.Add, sum, term));
            variables[place].Initial = solved.HasConstants ? Number(solved.SteadyState(i)) : null;
            if (!_variables[i].IsAuxiliary)
                system.Variables[_variables[i].Name].Term = variables[place].Equation;
        }
    }
}
