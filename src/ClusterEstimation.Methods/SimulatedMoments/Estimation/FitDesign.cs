using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Methods.SimulatedMoments.Statistics;
using ClusterEstimation.Methods.SimulatedMoments.Targets;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Algebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>How much is known of the covariance of the data's moments.</summary>
internal enum Uncertainty
{
    Known,

    /// <summary>Only each one's error, so that the estimates' errors are the largest under any correlations.</summary>
    WorstCase,

    None,
}

/// <summary>All that a fit knows before it sees the numbers: the model, the options and the sample's size.</summary>
internal sealed record FitDesign(MomentConditions Conditions, SmeOptions Options, int SampleSize)
{
    public const int MaxSampleSize = 1_000_000;

    /// <summary>The most rows times moments that are held at once.</summary>
    public const int MostMomentValues = 1 << 24;

    public const int MostGridPoints = 100_000;

    private readonly bool _hasTrend = Conditions.IsDetrended || Conditions.UsesTime;

    /// <summary>Null for the plain means of one series on long paths, which have tuned kernels of their own.</summary>
    public TargetDesign? Targets { get; private init; }

    /// <summary>False for published targets from a sample of unknown length, whose size is then only a unit for the ratio.</summary>
    public bool HasLength { get; init; } = true;

    /// <summary>Plain means are always taken for a time series, even where nothing shows that the rows are one.</summary>
    private bool MayBeCrossSection { get; init; }

    public Process Process => Conditions.Process;

    /// <summary>The free ones.</summary>
    public IReadOnlyList<Parameter> Parameters => Process.Parameters;

    public IReadOnlyList<Moment> Moments => Conditions.Moments;

    /// <summary>T: the rows that every moment uses, or the units of a panel.</summary>
    public int Rows => Targets?.Rows ?? SampleSize - Conditions.Window.Depth;

    public int Burn => Options.Burn ?? Process.UsualBurn;

    public bool IsSimulated => Conditions.SimulatedTerms.Count > 0;

    /// <summary>With a trend, each path is as long as the data, so that it has the same dates, and the same bias when a line is removed.</summary>
    public Paths Paths => _hasTrend
        ? new((int)Math.Ceiling(Options.Ratio), Burn, SampleSize)
        : new(Options.Lanes, Burn, Conditions.Window.Depth + (int)Math.Ceiling(Options.Ratio * Rows / Options.Lanes));

    /// <summary>Whether the statistics of <see cref="Targets"/> are those of long paths, pooled.</summary>
    public bool IsLong => IsSimulated && (Options.Samples == SimulatedSamples.LongPaths || (Options.Samples is null && !HasLength));

    /// <summary>The samples or paths that the statistics of <see cref="Targets"/> are found from.</summary>
    public int Copies => !IsSimulated ? 1 : IsLong ? Options.Lanes : (int)Math.Ceiling(Options.Ratio);

    /// <summary>The model's statistics on one of those.</summary>
    public Side ModelSide => IsLong ? Targets!.LongModel(RowsOfPath) : Targets!.Model;

    /// <summary>N.</summary>
    public long SimulatedRows => !IsSimulated ? 0
        : Targets is null ? (long)Paths.Count * (Paths.Length - Conditions.Window.Depth)
        : (long)Copies * (IsLong ? RowsOfPath : Rows);

    /// <summary>In one simulation, over all its paths.</summary>
    public double Steps => !IsSimulated ? 0 : Targets is null ? Paths.Steps(Process) : (double)Copies * Targets.PlanOf(ModelSide, Burn).Steps;

    public double Tau => IsSimulated ? (double)Rows / SimulatedRows : 0;

    public bool HasModelCovariance => Options.Weights.Word == Weights.Model || Options.Covariance.Word == MomentCovariance.Model;

    /// <summary>Whether Ω depends on the parameters, and so is found again at a first estimate.</summary>
    public bool HasSecondStep => Conditions.SidesDiffer || HasModelCovariance || CopiesShareMeans;

    /// <summary>Whether the copies share with the data something that moves the moments' means from row to row.</summary>
    private bool CopiesShareMeans => Process.Given.Count > 0
        || (Targets is { Structure: not Structure.Series } && IsSimulated && !Conditions.IsPublished
            && Process.Shocks.Any(law => law is ShockLaw.Time or ShockLaw.Unit or ShockLaw.UnitSize));

    public Uncertainty Uncertainty =>
        !Conditions.IsPublished || HasModelCovariance || Options.Covariance.Word is null or MomentCovariance.Independent ? Uncertainty.Known
        : Moments[0].Published!.Error is null ? Uncertainty.None
        : Moments.Count == 1 ? Uncertainty.Known
        : Uncertainty.WorstCase;

    /// <summary>Null to choose it from the data.</summary>
    public int? NeweyWestLag => Options.Lag.Word switch
    {
        null => Options.Lag.Value,
        LagRule.Auto => null,
        _ => LongRunCovariance.DefaultLag(Rows),
    };

    private int RowsOfPath => Math.Max(2, (int)Math.Ceiling(Options.Ratio * Rows / Options.Lanes));

    public double[] Start => [.. Parameters.Select(parameter => Options.Start?.GetValueOrDefault(parameter.Name, parameter.Start) ?? parameter.Start)];

    public double[] Lower => [.. Parameters.Select(parameter => parameter.Min)];

    public double[] Upper => [.. Parameters.Select(parameter => parameter.Max)];

    /// <summary>What stands for the size of a parameter near zero: 0.01, unless its start or its range is small.</summary>
    public IEnumerable<double> StepFloors => Parameters.Zip(Start, (parameter, start) =>
        Math.Min(start == 0 ? 0.01 : Math.Abs(start), Math.Min(1, parameter.Max - parameter.Min) / 100));

    /// <summary>Whether the model can make samples like the data, as a parametric bootstrap needs.</summary>
    public bool SimulatesAllData => !Conditions.HasMeasurementError && !Conditions.IsPublished
        && Moments.All(moment => moment.IsAnalytic || moment.Data == moment.Model)
        && Process.Variables.All(variable => variable.Equation is not null);

    public static FitDesign Of(MomentConditions conditions, SmeOptions options, Observations observations)
    {
        var process = conditions.Process;
        var isPlain = conditions.ArePlainMeans && !process.NeedsLayout && !observations.IsPanel
            && options is { Samples: not SimulatedSamples.OwnLength, Covariance.Word: MomentCovariance.Influence };
        return new(conditions, options, observations.Count)
        {
            MayBeCrossSection = isPlain && observations is { Columns.Length: > 0, Periods.Count: 0 }
                && options.Lag.Word == LagRule.Rule && conditions.Window.Depth == 0 && !conditions.UsesTime
                && Window.Of(process.Graph, process.StepTerms(conditions.SimulatedVariables)).Lags == 0,
            Targets = isPlain ? null : new TargetDesign(conditions, observations, hasOwnLag: options.Lag.Word != LagRule.Rule),
        };
    }

    public IGaps CreateGaps() => Targets is null ? new MomentGaps(this) : new TargetGaps(this);

    /// <param name="side">One of <see cref="Targets"/>.</param>
    /// <param name="reused">How many copies are run again and again.</param>
    public SimulatedTargets Simulating(Side side, int reused) => SimulatedTargets.For(side, Targets!.PlanOf(side, Burn), reused);

    /// <summary>The failure of a fit whose moments are not finite at a point, with its cause.</summary>
    public JobFailedException NotFinite(double[] point, string lead)
    {
        if (Process.WhyUnsolved(point) is { } cause)
            return new($"{lead} {Unsolved.Explain(cause)}") { Cause = cause };
        var statistics = Targets is null ? "" : "a statistic does not exist in some simulated sample, ";
        return new(
            $"{lead} The simulation explodes{(Process.Solver is null ? "" : ", the solver fails")}, {statistics}"
            + "or a logarithm, root or quotient does not exist. Check the start, and 'initial', which is 0 unless it is set.")
        {
            Cause = MomentGaps.Explodes,
        };
    }

    /// <summary>What the design alone shows to be doubtful.</summary>
    public IEnumerable<ResultWarning> Warnings()
    {
        if (Options.Lag is { Word: null, Value: var lag } && lag > Rows / 8 && !HasModelCovariance && Targets is null or { Structure: Structure.Series })
            yield return new(
                "long-lag",
                $"A lag of {lag:N0} is over an eighth of the {Rows:N0} rows, which makes the standard errors too small "
                + "and J too large.");
        if (MayBeCrossSection && !HasModelCovariance)
        {
            yield return new(
                "rows-as-series",
                "The data have no periods and the model no lags, but the standard errors are Newey–West's and depend "
                + "on the order of the rows. For a cross-section, set 'lag: 0' and 'prewhite: false'.");
        }

        if (Conditions.UsesTime && !Conditions.IsDetrended && !HasModelCovariance && Targets is null or { Structure: Structure.Series })
        {
            yield return new(
                "trend-in-moments",
                "The fitted equations depend on time, so the standard errors and J hold only if the moments have no "
                + "trend: use growth rates, or 'detrend'.");
        }
    }

    public string Describe(double[] point) => string.Join(", ", Parameters.Zip(point, (parameter, value) => $"{parameter.Name} = {value:G6}"));

    /// <param name="prefix">Goes before the keys of the options.</param>
    /// <param name="sizeKey">The setting that gives the sample's size.</param>
    public void Validate(string prefix, string sizeKey) => new DesignRules(this, prefix, sizeKey).Check();
}
