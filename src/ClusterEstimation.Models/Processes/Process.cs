using ClusterEstimation.Jobs;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Solvers;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Processes;

/// <summary>
/// A data-generating process as checked terms. It is not changed once built, so threads may share it.
/// </summary>
internal sealed record Process
{
    /// <summary>Its terms, and those of any other expression that was written in the same model.</summary>
    public required Graph Graph { get; init; }

    public required IReadOnlyList<Parameter> Parameters { get; init; }

    /// <summary>The start of each free parameter and the value of each fixed one.</summary>
    public required IReadOnlyDictionary<string, double> ParameterValues { get; init; }

    public required IReadOnlyList<ShockLaw> Shocks { get; init; }

    /// <summary>For each of <see cref="Shocks"/>.</summary>
    public required IReadOnlyList<ShockSpan> Spans { get; init; }

    /// <summary>The terms for the degrees of freedom of Student-t shocks.</summary>
    public required IReadOnlyList<int> Degrees { get; init; }

    /// <summary>The observed ones come first.</summary>
    public required IReadOnlyList<Variable> Variables { get; init; }

    /// <summary>The names of the observed variables.</summary>
    public required IReadOnlyList<string> Observed { get; init; }

    public required int Substeps { get; init; }

    public required int Burn { get; init; }

    /// <summary>Null unless the equations call a solver's function.</summary>
    public required SolverUse? Solver { get; init; }

    /// <summary>The constant named <c>dt</c>, if there is one and it is a plain number.</summary>
    public required double? TimeStep { get; init; }

    /// <summary>The term for the number 0.</summary>
    public required int Zero { get; init; }

    /// <summary>Whether the model sets <see cref="Burn"/> itself.</summary>
    public bool HasOwnBurn { get; init; }

    /// <summary>The observed variables that are regressors, in the order of their columns among the shocks.</summary>
    public IReadOnlyList<int> Given { get; init; } = [];

    /// <summary>Its roots and its linear system, by the numbers that <see cref="Op.Implicit"/> has.</summary>
    public IReadOnlyList<IImplicitPart> Implicit { get; init; } = [];

    /// <summary>Whether it has units, regressors or a drawn start, which only a <c>CopyRunner</c> simulates.</summary>
    public bool NeedsLayout => HasUnits || Given.Count > 0 || Shocks.Contains(ShockLaw.UnitSize)
        || Spans.Contains(ShockSpan.Time) || Variables.Any(variable => variable.Initial is { } term && Graph.Varies(term));

    public bool HasUnits => Spans.Contains(ShockSpan.Unit) || Shocks.Any(law => law is ShockLaw.Unit or ShockLaw.Units);

    /// <summary>A driven process starts at its first row, since nothing is known of its regressors before.</summary>
    public int UsualBurn => Given.Count > 0 && !HasOwnBurn ? 0 : Burn;

    public int ObservedCount => Observed.Count;

    public double[] Start => [.. Parameters.Select(parameter => parameter.Start)];

    /// <exception cref="SettingException">An observed variable is only in the data.</exception>
    public void RequireEquations(string key)
    {
        if (Variables.FirstOrDefault(variable => variable.Equation is null) is { } unknown)
        {
            throw new SettingException(
                key, $"the observed variable '{unknown.Name}' has no equation, so it cannot be simulated.");
        }
    }

    /// <summary>A method may number series of its own below zero, and those are left out.</summary>
    public int[] VariablesIn(IEnumerable<int> terms) =>
        [.. Graph.Leaves(Op.Variable, terms).Select(term => term.A).Where(index => index >= 0).Distinct().Order()];

    /// <summary>These variables, and all whose past they depend on.</summary>
    public int[] Closure(IEnumerable<int> variables)
    {
        var found = new SortedSet<int>();
        var next = variables.ToArray();
        while (next.Length > 0)
        {
            found.UnionWith(next);
            next = [.. VariablesIn(EquationsOf(next)).Except(found)];
        }

        return [.. found];
    }

    /// <summary>The equations that these variables need.</summary>
    public int[] StepTerms(IEnumerable<int> variables) => [.. EquationsOf(Closure(variables))];

    /// <summary>A variable before the first step: its initial value, or else its equation if that has no lags.</summary>
    public int? TermBeforeStart(int variable)
    {
        var own = Variables[variable];
        return own.Initial ?? (Graph.Leaves(Op.Variable, own.Equation!.Value).Any() ? null : own.Equation);
    }

    /// <summary>Whether the paths of these variables depend on the date.</summary>
    public bool UsesTime(IEnumerable<int> variables) =>
        Graph.Leaves(Op.Shock, StepTerms(variables)).Any(shock => Shocks[shock.A] == ShockLaw.Time);

    /// <summary>The terms that do not vary, where there are no data.</summary>
    public double[] Hoisted(double[] parameters)
    {
        var values = new double[Graph.Count];
        Hoist(parameters, [], values);
        return values;
    }

    /// <summary>Computes every term that does not vary, the solver's numbers among them.</summary>
    /// <param name="parameters">The free parameters; empty where only data means are wanted.</param>
    /// <param name="means">The data means, as far as they are known.</param>
    /// <param name="values">Receives the terms by id.</param>
    public void Hoist(ReadOnlySpan<double> parameters, ReadOnlySpan<double> means, double[] values)
    {
        double[]? solved = null;
        var implied = Implicit.Count == 0 ? [] : new double[]?[Implicit.Count];
        var terms = Graph.Terms;
        foreach (var id in Graph.Uniform)
        {
            ref readonly var term = ref terms[id];
            values[id] = term.Op switch
            {
                Op.Number => term.Number,
                Op.Parameter => term.A < parameters.Length ? parameters[term.A] : double.NaN,
                Op.Mean => term.A < means.Length ? means[term.A] : double.NaN,
                Op.Solved => (solved ??= Solver!.Solve(values))[term.A],
                Op.Implicit => (implied[term.B] ??= Implicit[term.B].Solve(values).Numbers)[term.A],
                Op.Unknown or Op.Statistic => double.NaN,
                _ => Scalar.Apply(term, values),
            };
        }
    }

    /// <summary>Why a root or the linear system has no solution at these parameters; null if all have one.</summary>
    public string? WhyUnsolved(double[] parameters)
    {
        var values = Implicit.Count == 0 ? [] : Hoisted(parameters);
        return Implicit.Select(part => part.Solve(values).Failure).FirstOrDefault(failure => failure is not null);
    }

    private IEnumerable<int> EquationsOf(int[] variables) =>
        variables.Select(variable => Variables[variable].Equation).OfType<int>();
}
