using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.SimulatedMoments.Statistics;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Methods.SimulatedMoments.Moments;

/// <summary>A moment's two sides. The model's is simulated or, where it is analytic, is the mean itself.</summary>
/// <remarks>A side that varies by row stands for its mean. Any other is a formula of statistics, or a number.</remarks>
internal sealed record Moment(string Name, int Data, int Model, bool IsAnalytic)
{
    /// <summary>Null unless the data's side is given as a number.</summary>
    public Published? Published { get; init; }
}

internal sealed record Published(double Value, double? Error);

/// <summary>
/// What a fit matches between a process and the data. It is not changed once built, so threads may share it.
/// </summary>
internal sealed class MomentConditions
{
    private readonly Lazy<MomentConditions?> _withSlopes;
    private readonly Lazy<TargetTerms> _targets;
    private bool? _dataSideHasParameters;

    public MomentConditions() => (_withSlopes, _targets) = (new(Differentiate), new(() => new TargetTerms(this)));

    /// <summary>Its graph holds the moments' terms too.</summary>
    public required Process Process { get; init; }

    public required IReadOnlyList<Moment> Moments { get; init; }

    /// <summary>What each data mean is the mean of. One may use those before it.</summary>
    public required IReadOnlyList<int> Means { get; init; }

    /// <summary>The variables from which a least-squares line is removed, in the data and in each path.</summary>
    public required IReadOnlySet<int> Detrended { get; init; }

    /// <summary>Whether their lines have one slope: Duffie and Singleton (1990), eq. (2.11).</summary>
    public bool HasCommonTrend { get; init; }

    public required bool HasMeasurementError { get; init; }

    public Definitions Definitions { get; init; } = new([], []);

    public TargetTerms Targets => _targets.Value;

    /// <summary>Then all the moments are.</summary>
    public bool IsPublished => Moments is [{ Published: not null }, ..];

    /// <summary>Whether every moment is the mean of a series with no filter.</summary>
    public bool ArePlainMeans => !IsPublished
        && !Graph.Reach(Terms).Any(id => Definitions.Defines(Graph[id]));

    /// <summary>The variables that a fit reads.</summary>
    public IReadOnlyList<string> Roles => IsPublished ? [] : Process.Observed;

    public IReadOnlyList<int> DataTerms => field ??= [.. Moments.Select(moment => moment.Data)];

    /// <summary>The model's side of the moments that are simulated.</summary>
    public IReadOnlyList<int> SimulatedTerms =>
        field ??= [.. Moments.Where(moment => !moment.IsAnalytic).Select(moment => moment.Model)];

    /// <summary>A common trend needs all its variables, whether or not a moment has them.</summary>
    public int[] SimulatedVariables => HasCommonTrend && SimulatedTerms.Count > 0
        ? [.. Process.VariablesIn(SimulatedTerms).Union(Detrended).Order()]
        : Process.VariablesIn(Expanded(SimulatedTerms));

    /// <summary>The terms of both sides.</summary>
    public IReadOnlyList<int> Terms => [.. DataTerms, .. Moments.Select(moment => moment.Model)];

    /// <summary>The dates that one row of the moments spans, on both sides.</summary>
    public Window Window => field ??= Window.Of(Graph, Terms);

    public bool DataSideHasParameters => _dataSideHasParameters ??= Graph.Leaves(Op.Parameter, Expanded(DataTerms)).Any();

    /// <summary>
    /// Whether the two sides differ in law, so that each needs its own long-run covariance:
    /// Duffie and Singleton (1990), eq. (6.2).
    /// </summary>
    public bool SidesDiffer =>
        !IsPublished && (HasMeasurementError || DataSideHasParameters || Moments.Any(one => one.IsAnalytic || one.Data != one.Model));

    /// <summary>
    /// For each moment, whether its sides use different means of the data, whose errors then do not cancel.
    /// </summary>
    public IReadOnlyList<bool> OneSidedMeans =>
        field ??= [.. Moments.Select(moment => !MeansIn(moment.Data).SequenceEqual(MeansIn(moment.Model)))];

    public bool IsDetrended => Detrended.Count > 0;

    /// <summary>Whether the simulated moments depend on the date.</summary>
    public bool UsesTime => Process.UsesTime(SimulatedVariables);

    /// <summary>Whether a comparison or conditional can make the criterion jump.</summary>
    public bool HasJumps =>
        Graph.HasJumps([.. Expanded(SimulatedTerms), .. Process.StepTerms(SimulatedVariables)])
        || (DataSideHasParameters && Graph.HasJumps(Expanded(DataTerms)));

    /// <summary>
    /// These moments, and then their derivatives in each free parameter in turn, so that one run gives G and D.
    /// </summary>
    /// <remarks>Null where only differences can give D.</remarks>
    public MomentConditions? WithSlopes => _withSlopes.Value;

    private Graph Graph => Process.Graph;

    /// <summary>For a message, the moments whose numbers pass a test; empty if none does.</summary>
    public string MomentNames(Func<int, bool> holds) =>
        string.Join(", ", Moments.Where((_, j) => holds(j)).Select(moment => Wording.Quote(moment.Name)));

    /// <summary>Some terms, with the series behind their statistics and filters.</summary>
    public List<int> Expanded(IEnumerable<int> terms) => Definitions.Expand(Graph, terms);

    /// <summary>Other moments of the same process.</summary>
    public MomentConditions WithMoments(IReadOnlyList<Moment> moments) => new()
    {
        Process = Process,
        Moments = moments,
        Means = Means,
        Detrended = Detrended,
        HasCommonTrend = HasCommonTrend,
        HasMeasurementError = HasMeasurementError,
    };

    private IEnumerable<Term> MeansIn(int term) => Graph.Leaves(Op.Mean, Expanded([term]));

    private MomentConditions? Differentiate()
    {
        var isAllSimulation = !DataSideHasParameters && SimulatedTerms.Count == Moments.Count;
        if (!isAllSimulation || HasCommonTrend || Differentiator.Of(Process, SimulatedTerms) is not { } derivatives)
            return null;

        // Removing a line is linear, so it is removed from a variable's derivatives too.
        var detrended = derivatives.Origins.Index().Where(one => Detrended.Contains(one.Item)).Select(one => one.Index);
        var slopes = derivatives.Slopes.Select((slope, i) => Moments[i % Moments.Count] with { Model = slope });
        return new MomentConditions
        {
            Process = derivatives.Process,
            Moments = [.. Moments, .. slopes],
            Means = Means,
            Detrended = detrended.ToHashSet(),
            HasMeasurementError = HasMeasurementError,
        };
    }
}
