using System.Diagnostics.CodeAnalysis;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>What a replication gives for a quantity.</summary>
[Flags]
public enum Outputs
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>A point estimate.</summary>
    Estimate = 1,

    /// <summary>A point estimate with its standard error, which give a Wald interval and test.</summary>
    EstimateAndError = Estimate | 2,

    /// <summary>A confidence interval of the method's own, such as a bootstrap one.</summary>
    Interval = 4,

    /// <summary>A test's p-value, which takes the place of the Wald test.</summary>
    PValue = 8,

    /// <summary>The p-value of a true hypothesis, which also tells whether the set that inverts the test covers.</summary>
    PValueOfTruth = PValue | 16,
}

/// <summary>Outputs that only the built-in methods give.</summary>
internal static class MoreOutputs
{
    /// <summary>Whether the set that inverts the test is unbounded.</summary>
    public const Outputs Unbounded = (Outputs)32;
}

/// <summary>A parameter as one estimator sees it, or a test.</summary>
public sealed record Quantity(string Estimator, string Parameter, Outputs Outputs);

/// <summary>Runs one replication. It must give the same numbers whichever replications ran before it.</summary>
/// <param name="replication">Its number, and where its numbers go.</param>
/// <param name="cancellation">Check it several times a second.</param>
public delegate void StudyKernel(Replication replication, CancellationToken cancellation);

/// <summary>What one quantity is judged by.</summary>
/// <param name="Truth">NaN if it has none.</param>
/// <param name="Critical">The critical value of its Wald test.</param>
/// <param name="Twin">An earlier quantity that is sure to have the same estimates and truth.</param>
internal readonly record struct Standard(double Truth, double Critical, int? Twin = null);

/// <summary>One design of a study, set up and ready to replicate.</summary>
public sealed record Experiment
{
    private readonly Func<IBatchKernel>? _createBatchKernel;

    /// <summary>A design whose kernel runs one replication at a time.</summary>
    public Experiment()
    {
    }

    /// <summary>A design whose kernel takes batches.</summary>
    [SetsRequiredMembers]
    internal Experiment(Func<IBatchKernel> createKernel, IReadOnlyDictionary<string, double> truth)
    {
        _createBatchKernel = createKernel;
        Truth = truth;
        CreateKernel = () => throw new InvalidOperationException("Its kernel takes batches: use StartKernel.");
    }

    /// <summary>Creates a kernel, which one thread at a time uses.</summary>
    public required Func<StudyKernel> CreateKernel { get; init; }

    /// <summary>The true value of each parameter that has one.</summary>
    public required IReadOnlyDictionary<string, double> Truth { get; init; }

    /// <summary>The confidence level of intervals, and one less the size of tests.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>Replications that take some milliseconds together. It changes no number.</summary>
    public int BlockSize { get; init; } = 1;

    /// <summary>
    /// 1 for independent samples; otherwise the least m such that replications m apart share no data.
    /// An average then has at most m times the variance that independence would give, and Monte Carlo errors are that bound.
    /// </summary>
    public int Overlap { get; init; } = 1;

    /// <summary>What was simulated, in plain sentences.</summary>
    public IReadOnlyList<string> Findings { get; init; } = [];

    /// <summary>Single values of the design, such as a solver's error.</summary>
    public IReadOnlyDictionary<string, Datum> Values { get; init; } = new OrderedDictionary<string, Datum>();

    /// <summary>Warnings about the design.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; init; } = [];

    /// <summary>By parameter.</summary>
    internal IReadOnlyDictionary<string, LimitLaw> Limits { get; init; } = new Dictionary<string, LimitLaw>();

    /// <summary>For each quantity, where estimators differ in them.</summary>
    internal IReadOnlyList<Standard>? Standards { get; init; }

    /// <summary>What to simulate for size-adjusted power.</summary>
    internal NullDesign? Null { get; init; }

    internal IBatchKernel StartKernel() => _createBatchKernel?.Invoke() ?? new OneAtATime(CreateKernel());
}
