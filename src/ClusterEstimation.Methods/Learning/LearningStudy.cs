using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Learning.Bootstraps;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Learning;

/// <summary>A bootstrap of supF.</summary>
internal enum SupFBootstrap
{
    /// <summary>A sign for each cell.</summary>
    Wild,

    /// <summary>A sign for each cohort, with a two-way clustered statistic.</summary>
    ClusterWild,

    /// <summary>The same statistic, on made-up series.</summary>
    Placebo,
}

/// <summary>How a study fits each panel.</summary>
internal sealed record LearningEstimationSettings : LearningOptions
{
    [Setting("The perceived law of motion; by default the true one.", Example = "ar1")]
    public LawOfMotion? Plm { get; init; }
}

internal sealed record LearningStudySettings : StudySettings
{
    [Setting(LearningTruth.SizeDescription, AtLeast = LearningTruth.MinSize, AtMost = LearningTruth.MaxSize, Example = "300")]
    public int? SampleSize { get; init; }

    [Setting("What to simulate.")]
    public LearningTruth Truth { get; init; } = new();

    [Setting("How each panel is fitted.")]
    public LearningEstimationSettings Fit { get; init; } = new() { Draws = 99 };

    [Setting("The tests of supF to run on each panel.")]
    public IReadOnlyList<SupFBootstrap> Bootstraps { get; init; } = [SupFBootstrap.Wild, SupFBootstrap.ClusterWild];

    [Setting("Whether to find the profile interval for gamma.")]
    public bool Interval { get; init; } = true;

    [Setting("Whether to find the profile interval for beta, which learning.fit reports too.")]
    [Added]
    public bool BetaInterval { get; init; }

    [Setting("Whether to measure the outer-product standard errors, se_outer, as well.")]
    [Added]
    public bool OuterProduct { get; init; }
}

/// <summary>The Monte Carlo study of Mayer and Massmann (2023), Table 2.</summary>
internal sealed class LearningStudy : Study<LearningStudySettings>
{
    // The estimators and their quantities, in the order of Quantities. The bootstraps follow, then the outer product.
    private const int Hessian = 0, Clustered = 1, FirstBootstrap = 2;
    private const int Beta = 0, Gamma = 1;

    public override string Name => "learning.monte-carlo";

    public override string Description => "Measure the learning model's estimator, its standard errors and supF on " +
        "simulated panels.";

    protected override void Validate(LearningStudySettings settings)
    {
        settings.Truth.Length(settings.SampleSize);
        var rule = RuleOf(settings);
        if (rule.Lag > SimulatedPanel.YoungestAge || rule is { Law: LawOfMotion.X, Lag: 0 })
            throw new SettingException("fit.lag", $"may be at most the youngest age, {SimulatedPanel.YoungestAge}, and with 'plm: x' must be at least 1.");
        SettingChecks.RequireDistinct(settings.Bootstraps, "bootstraps", mayBeEmpty: true);
        if (settings.Bootstraps.Contains(SupFBootstrap.Placebo) && settings.Fit.Placebos == 0)
            throw new SettingException("fit.placebos", "is 0, but 'bootstraps' asks for the placebo test.");
    }

    protected override IReadOnlyList<Quantity> Quantities(LearningStudySettings settings) =>
    [
        new("hessian", "beta", Outputs.EstimateAndError),
        new("hessian", "gamma", Outputs.EstimateAndError),
        new("clustered", "beta", Outputs.EstimateAndError | (settings.BetaInterval ? Outputs.Interval : Outputs.None)),
        new("clustered", "gamma", Outputs.EstimateAndError | (settings.Interval ? Outputs.Interval : Outputs.None)),
        .. settings.Bootstraps.Select(bootstrap => new Quantity(ChoiceType.Word(bootstrap), "sup_f", Outputs.PValue)),
        .. from parameter in (string[])(settings.OuterProduct ? ["beta", "gamma"] : [])
           select new Quantity("outer-product", parameter, Outputs.EstimateAndError),
    ];

    protected override Plan<Experiment> Prepare(LearningStudySettings settings, long seed)
    {
        var (truth, length) = (settings.Truth, settings.Truth.Length(settings.SampleSize));
        var shape = new Lazy<PanelShape>(() => SimulatedPanel.ShapeOf(length));
        return Plan.Done(new Experiment
        {
            CreateKernel = () => CreateKernel(settings, shape.Value, seed),
            Truth = new Dictionary<string, double> { ["beta"] = truth.Beta, ["gamma"] = truth.Gamma },
            Level = settings.Fit.Level,
            Findings =
            [
                $"Panels are drawn from {SimulatedPanel.Describe(truth, length)}. " +
                $"hessian{(settings.OuterProduct ? ", outer-product" : "")} and clustered are the same estimates " +
                "with different standard errors.",
            ],
            Warnings = [.. Warnings(settings)],
        });
    }

    private static LearningRule RuleOf(LearningStudySettings settings) =>
        settings.Fit.Rule(settings.Fit.Plm ?? SimulatedPanel.RuleOf(settings.Truth.Scenario).Law, defaultLag: 1, prefix: "fit.");

    private static StudyKernel CreateKernel(LearningStudySettings settings, PanelShape shape, long seed)
    {
        var (rule, trueRule, gammas) = (RuleOf(settings), SimulatedPanel.RuleOf(settings.Truth.Scenario), GammaSearch.Grid(settings.Fit.Gamma));
        var kernel = PanelKernel.For(shape, rule);
        var trueKernel = rule == trueRule ? kernel : PanelKernel.For(shape, trueRule);
        var sample = new SimulatedPanel(settings.Truth, shape);
        var estimator = new LearningEstimator(shape, kernel, settings.Fit.Level) { ProfilesBeta = settings.BetaInterval };
        var forPlacebos = settings.Bootstraps.Contains(SupFBootstrap.Placebo) ? PanelKernel.For(shape, rule) : null;
        Plan<SupFTest> Placebos(RandomStream stream)
        {
            forPlacebos!.LoadExpectations(sample.Expectations);
            double[][] history = rule.Law == LawOfMotion.X ? [sample.Y, sample.X] : [sample.Y];
            return PlaceboTest.Run(history, settings.Fit.PlaceboCount, gammas, stream, () => forPlacebos);
        }

        return (replication, cancellation) =>
        {
            var stream = JobSeed.Stream(seed, RandomPurpose.Data, replication.Number);
            sample.Draw(trueKernel, stream);
            if (trueKernel != kernel)
                kernel.LoadSeries(sample.Y, sample.X);
            if (replication.WantsSample)
                (replication.Sample, replication.MoreData) = (sample.PanelTable("sample"), sample.SeriesTable());
            kernel.LoadExpectations(sample.Expectations);
            if (estimator.Finish(kernel.ProjectGrid(gammas, settings.Bootstraps, cancellation), settings.Interval, cancellation) is not { } fit)
            {
                replication.FailAll("the forecasts are all alike or overflow");
                return;
            }

            var outer = FirstBootstrap + settings.Bootstraps.Count;
            (int, Pair)[] kinds = [(Hessian, fit.Hessian), (Clustered, fit.Clustered), (outer, fit.OuterProduct)];
            foreach (var (errors, covariance) in kinds.AsSpan(0, settings.OuterProduct ? 3 : 2))
            {
                var outputs = replication.Of(errors);
                outputs.Estimate(Beta, fit.Beta, Math.Sqrt(covariance.Beta));
                outputs.Estimate(Gamma, fit.Gamma, Math.Sqrt(covariance.Gamma));
                if (fit.IsOnBound(settings.Fit.Gamma))
                    outputs.Flag("gamma on a bound");
            }

            if (settings.Interval)
                replication.Of(Clustered).Interval(Gamma, fit.Lower, fit.Upper);
            if (settings.BetaInterval)
                replication.Of(Clustered).Interval(Beta, fit.OfBeta.Lower, fit.OfBeta.Upper);
            foreach (var (i, bootstrap) in settings.Bootstraps.Index())
            {
                var test = bootstrap == SupFBootstrap.Placebo
                    ? Placebos(stream)
                    : SupFTest.Run(bootstrap, settings.Fit.Draws, stream, _ => kernel);
                replication.Of(FirstBootstrap + i).PValue(0, test.RunInline(cancellation).PValue);
            }
        };
    }

    private static IEnumerable<ResultWarning> Warnings(LearningStudySettings settings)
    {
        if (RuleOf(settings) != SimulatedPanel.RuleOf(settings.Truth.Scenario))
            yield return new("misspecified", "The fit's plm, lag, gain or effects are not the true ones. Bias and coverage are still about the true β and γ.");
        if (settings.Truth.Beta == 0)
            yield return new("gamma-not-identified", "With β = 0, γ plays no part in the data. Its bias and coverage are about a value that means nothing.");
        else if (settings.Truth.Gamma <= settings.Fit.Gamma.From || settings.Truth.Gamma >= settings.Fit.Gamma.To)
            yield return new("truth-outside-bounds", $"The true γ, {settings.Truth.Gamma}, is not strictly inside the range that is searched.");
    }
}
