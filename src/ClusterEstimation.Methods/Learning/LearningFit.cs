using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Learning.Bootstraps;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Methods.Learning.Reporting;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Learning;

/// <summary>Least squares on z(t, s) = α(t) + β a(t, s; γ) + error, where a is a cohort's forecast from its own lifetime: Mayer and Massmann (2023).</summary>
public sealed class LearningFit : Method<LearningFitSettings>
{
    /// <inheritdoc/>
    public override string Name => "learning.fit";

    /// <inheritdoc/>
    public override string Description => "Estimate learning from experience in a panel of cohorts' expectations.";

    /// <inheritdoc/>
    protected override void Validate(LearningFitSettings settings)
    {
        if (settings.Wald.Any(hypothesis => hypothesis is { Beta: null, Gamma: null }))
            throw new SettingException("wald", "each hypothesis needs beta, gamma or both.");
        if (settings.Wald.Any(hypothesis => hypothesis.Beta == 0))
            throw new SettingException("wald", "γ is not identified where β = 0, so a Wald test does not hold there. supF tests that.");

        var panel = new ObservedPanel(settings, RuleOf(settings));
        double[] demeaned = [.. panel.Expectations];
        panel.Shape.Demean(demeaned, settings.Effects);
        if (!(demeaned.Max(Math.Abs) > 1e-12 * panel.Expectations.Max(Math.Abs)))
            throw new SettingException("panel.expectation", "the effects explain it exactly, so there is nothing left to fit.");
    }

    /// <inheritdoc/>
    protected override Plan<Result> CreatePlan(LearningFitSettings settings, long seed)
    {
        var (rule, gammas) = (RuleOf(settings), GammaSearch.Grid(settings.Gamma));
        var panel = new ObservedPanel(settings, rule);
        PanelKernel Loaded()
        {
            var kernel = PanelKernel.For(panel.Shape, rule);
            kernel.LoadSeries([.. settings.Series.Y.Values], settings.Series.X?.Values.ToArray());
            kernel.LoadExpectations(panel.Expectations);
            return kernel;
        }

        Plan<SupFTest> Test(SupFBootstrap bootstrap) =>
            SupFTest.Run(bootstrap, settings.Draws, JobSeed.Stream(seed, RandomPurpose.Bootstrap), cancellation =>
        {
            var kernel = Loaded();
            kernel.ProjectGrid(gammas, [bootstrap], cancellation);
            return kernel;
        });

        double[][] history = rule.Law == LawOfMotion.X
            ? [[.. settings.Series.Y.Values], [.. settings.Series.X!.Values]]
            : [[.. settings.Series.Y.Values]];
        Plan<SupFTest> Placebos() =>
            PlaceboTest.Run(history, settings.PlaceboCount, gammas, JobSeed.Stream(seed, RandomPurpose.Bootstrap), Loaded);

        return
            from surface in Plan.GridSearch("grid", gammas.Length, outputs: 2, blockSize: 1, () => Criterion(Loaded(), gammas))
            let grid = gammas.Select((gamma, point) => new Projection(gamma, surface.Outputs(point)[0], surface.Outputs(point)[1])).ToArray()
            from numbers in Plan.Once("estimate", cancellation => Estimate(panel, Loaded(), grid, settings.Level, cancellation))
            from wild in Test(SupFBootstrap.Wild)
            from clustered in Test(SupFBootstrap.ClusterWild)
            from placebo in OptionalPlan.When(settings.PlaceboCount > 0, Placebos)
            let fit = new PanelFit(
                settings, rule, panel, grid, LearningEstimate.Unpack(numbers.AsSpan(panel.Shape.Count)), numbers[..panel.Shape.Count], wild, clustered)
            {
                Placebo = placebo,
            }
            select LearningFitResult.Describe(fit);
    }

    private static LearningRule RuleOf(LearningFitSettings settings) =>
        settings.Rule(settings.Plm, defaultLag: settings.Plm is LawOfMotion.X or LawOfMotion.Ylag ? 1 : 0, prefix: "");

    private static GridSearchKernel Criterion(PanelKernel kernel, double[] gammas) => (point, outputs, cancellation) =>
    {
        var projection = kernel.Project([gammas[point]], cancellation)[0];
        (outputs[0], outputs[1]) = (projection.Cross, projection.Squares);
        return -projection.Explained;
    };

    /// <summary>The forecasts at the estimate, and then the estimate.</summary>
    private static double[] Estimate(ObservedPanel panel, PanelKernel kernel, Projection[] grid, double level, CancellationToken cancellation)
    {
        var estimator = new LearningEstimator(panel.Shape, kernel, level) { ProfilesBeta = true };
        var estimate = estimator.Finish(grid, withInterval: true, cancellation) ?? throw new JobFailedException(
            "The cohorts' forecasts are all alike, or overflow, at some value of γ in the range. Check the ages, the units of the series, and horizon.");
        var forecasts = new double[panel.Shape.Count];
        kernel.Forecasts(estimate.Gamma, forecasts);
        return [.. forecasts, .. estimate.Pack()];
    }
}
