using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.SimulatedMoments.Brock;
using ClusterEstimation.Methods.SimulatedMoments.Compiling;

namespace ClusterEstimation.Methods.SimulatedMoments.Language;

/// <summary>How the sub-steps of a period become one observation.</summary>
internal enum Aggregation
{
    Last,
    Average,
    Sum,
}

internal enum ShockLaw
{
    Normal,
    Uniform,

    /// <summary>Not random: the date, in periods, which is 1 at the first observation after the burn-in.</summary>
    Time,
}

/// <summary>A free parameter. A bound that was not given is infinite.</summary>
internal sealed record Parameter(string Name, double Start, double Min, double Max);

/// <summary>A variable, with the terms that define it.</summary>
internal sealed record Variable(string Name)
{
    /// <summary>Null if it is only in the data.</summary>
    public int? Equation { get; set; }

    /// <summary>Its value before the first step; null for 0.</summary>
    public int? Initial { get; set; }

    public Aggregation Aggregation { get; set; }

    public bool IsDetrended { get; set; }
}

/// <summary>A moment's two sides. The model's is simulated or, where it is analytic, is the mean itself.</summary>
internal sealed record Moment(string Name, int Data, int Model, bool IsAnalytic);

/// <summary>A model as checked terms. It is not changed once built, so threads may share it.</summary>
internal sealed class Model
{
    private readonly Lazy<Model?> _withSlopes;

    public Model() => _withSlopes = new(() => Differentiator.Of(this));

    public required Graph Graph { get; init; }

    public required IReadOnlyList<Parameter> Parameters { get; init; }

    /// <summary>The start of each free parameter and the value of each fixed one.</summary>
    public required IReadOnlyDictionary<string, double> ParameterValues { get; init; }

    public required IReadOnlyList<ShockLaw> Shocks { get; init; }

    /// <summary>The terms for the degrees of freedom of Student-t shocks.</summary>
    public required IReadOnlyList<int> Degrees { get; init; }

    /// <summary>The observed ones come first.</summary>
    public required IReadOnlyList<Variable> Variables { get; init; }

    public required int ObservedCount { get; init; }

    public required IReadOnlyList<Moment> Moments { get; init; }

    /// <summary>What each data mean is the mean of. One may use those before it.</summary>
    public required IReadOnlyList<int> Means { get; init; }

    public required int Substeps { get; init; }

    public required int Burn { get; init; }

    public required bool HasMeasurementError { get; init; }

    public required SolverUse? Solver { get; init; }

    /// <summary>The constant named <c>dt</c>, if there is one and it is a plain number.</summary>
    public double? TimeStep { get; init; }

    public IReadOnlyList<string> Observed => field ??= [.. Variables.Take(ObservedCount).Select(variable => variable.Name)];

    public double[] Start => [.. Parameters.Select(parameter => parameter.Start)];

    /// <summary>The model's side of the moments that are simulated.</summary>
    public IReadOnlyList<int> SimulatedTerms => field ??= [.. Moments.Where(moment => !moment.IsAnalytic).Select(moment => moment.Model)];

    /// <summary>The dates that one row of the moments spans, on both sides.</summary>
    public Window Window => field ??= Window.Of(Graph, Moments.SelectMany(moment => new[] { moment.Data, moment.Model }));

    public bool DataSideHasParameters => Graph.Leaves(Op.Parameter, Moments.Select(moment => moment.Data)).Any();

    /// <summary>Whether the two sides differ in law, so that each needs its own long-run covariance: Duffie and Singleton (1990), eq. (6.2).</summary>
    public bool SidesDiffer => HasMeasurementError || DataSideHasParameters || Moments.Any(moment => moment.IsAnalytic || moment.Data != moment.Model);

    /// <summary>For each moment, whether its sides use different means of the data, whose errors then do not cancel.</summary>
    public IReadOnlyList<bool> OneSidedMeans =>
        field ??= [.. Moments.Select(moment => !Graph.Leaves(Op.Mean, moment.Data).SequenceEqual(Graph.Leaves(Op.Mean, moment.Model)))];

    public bool IsDetrended => Variables.Any(variable => variable.IsDetrended);

    /// <summary>Whether the simulated moments depend on the date.</summary>
    public bool UsesTime => Graph.Leaves(Op.Shock, StepTerms(VariablesIn(SimulatedTerms))).Any(shock => Shocks[shock.A] == ShockLaw.Time);

    /// <summary>Whether a comparison or conditional can make the criterion jump.</summary>
    public bool HasJumps => Graph
        .Reach([.. SimulatedTerms, .. StepTerms(VariablesIn(SimulatedTerms)), .. DataSideHasParameters ? Moments.Select(moment => moment.Data) : []])
        .Exists(id => Graph[id].IsJump);

    /// <summary>What <see cref="Differentiator"/> makes of this.</summary>
    public Model? WithSlopes => _withSlopes.Value;

    public Model With(Graph graph, IReadOnlyList<Variable> variables, IReadOnlyList<Moment> moments) => new()
    {
        Graph = graph,
        Variables = variables,
        Moments = moments,
        Parameters = Parameters,
        ParameterValues = ParameterValues,
        Shocks = Shocks,
        Degrees = Degrees,
        ObservedCount = ObservedCount,
        Means = Means,
        Substeps = Substeps,
        Burn = Burn,
        HasMeasurementError = HasMeasurementError,
        Solver = Solver,
    };

    /// <summary>For a message, the moments whose numbers pass a test; empty if none does.</summary>
    public string MomentNames(Func<int, bool> holds) => string.Join(", ", Moments.Where((_, j) => holds(j)).Select(moment => Wording.Quote(moment.Name)));

    public int[] VariablesIn(IEnumerable<int> terms) => [.. Graph.Leaves(Op.Variable, terms).Select(term => term.A).Distinct().Order()];

    /// <summary>These variables, and all whose past they depend on.</summary>
    public int[] Closure(IEnumerable<int> variables)
    {
        var found = new SortedSet<int>();
        for (var next = variables.ToArray(); next.Length > 0; next = [.. VariablesIn(next.Select(one => Variables[one].Equation).OfType<int>()).Except(found)])
            found.UnionWith(next);
        return [.. found];
    }

    /// <summary>The equations that these variables need.</summary>
    public int[] StepTerms(IEnumerable<int> variables) => [.. Closure(variables).Select(variable => Variables[variable].Equation).OfType<int>()];

    /// <summary>The terms that do not vary, where there are no data.</summary>
    public double[] Hoisted(double[] parameters)
    {
        var values = new double[Graph.Count];
        Hoist(parameters, [], values);
        return values;
    }

    /// <summary>Computes every term that does not vary, the solver's coefficients among them.</summary>
    /// <param name="parameters">The free parameters; empty where only data means are wanted.</param>
    /// <param name="means">The data means, as far as they are known.</param>
    /// <param name="values">Receives the terms by id.</param>
    public void Hoist(ReadOnlySpan<double> parameters, ReadOnlySpan<double> means, double[] values)
    {
        double[]? solved = null;
        for (var id = 0; id < Graph.Count; id++)
        {
            var term = Graph[id];
            values[id] = term.Op switch
            {
                _ when Graph.Varies(id) => 0,
                Op.Number => term.Number,
                Op.Parameter => term.A < parameters.Length ? parameters[term.A] : double.NaN,
                Op.Mean => term.A < means.Length ? means[term.A] : double.NaN,
                Op.Solved => (solved ??= Solver!.Solve(values))[term.A],
                _ => Scalar.Apply(term, values),
            };
        }
    }
}

/// <summary>How many rows before and after its own date an expression reads.</summary>
internal sealed record Window(int Lags, int Leads)
{
    public int Depth => Lags + Leads;

    public static Window Of(Graph graph, IEnumerable<int> terms)
    {
        List<int> shifts = [0, .. graph.Leaves(Op.Variable, terms).Select(term => term.B)];
        return new(-shifts.Min(), shifts.Max());
    }
}
