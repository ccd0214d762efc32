using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Bubbles.ConfidenceSets;
using ClusterEstimation.Methods.Bubbles.Studies;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>Coverage, power and the estimator's distribution: Banerjee, Chevillon and Kratz (2012), section 4.2 and Theorem 3.</summary>
internal sealed class BubbleStudy : Study<BubbleStudySettings>
{
    public override string Name => "bubbles.monte-carlo";

    public override string Description => "Measure the coverage and power of the bubble tests, and the distribution of the least-squares root.";

    protected override void Validate(BubbleStudySettings settings)
    {
        SettingChecks.RequireDistinct(settings.Fit.Test, "fit.test", mayBeEmpty: true);
        SettingChecks.RequireDistinct(settings.Fit.Tail, "fit.tail", mayBeEmpty: false);
        _ = new BubbleDesign(settings);
        foreach (var (key, draws, level, tail) in Tests(settings.Fit).OrderByDescending(test => TailCounts.FewestDraws(test.Level, test.Tail)))
            SettingChecks.RequireDraws(draws, key, level, tail);
    }

    protected override IReadOnlyList<Quantity> Quantities(BubbleStudySettings settings)
    {
        var outputs = new BubbleDesign(settings).TestsTruth ? Outputs.PValueOfTruth : Outputs.PValue;
        return
        [
            new("least-squares", "mean_root", Outputs.Estimate),
            new("least-squares", RootLimit.Parameter, Outputs.Estimate),
            .. from test in settings.Fit.Test from tail in settings.Fit.Tail select new Quantity(ChoiceType.Word(test), ChoiceType.Word(tail), outputs),
            .. Enumerable.Repeat(new Quantity("second-statistic", ChoiceType.Word(Tail.TwoSided), outputs), settings.Fit.SecondStatistic ? 1 : 0),
        ];
    }

    protected override Plan<Experiment> Prepare(BubbleStudySettings settings, long seed)
    {
        var design = new BubbleDesign(settings);
        var limit = RootLimit.Of(design.Truth, settings.Truth.Alpha, settings.SampleSize);
        if (settings.Truth.Persistence != 0 && design.Truth.Lambda > 0)
            limit = limit.WithoutLaw();
        Plan<SimulatedNull?> Null(bool isUsed, double scale, int steps) =>
            OptionalPlan.When(isUsed, () => SimulatedNull.Of(design.Tested.Root(scale), steps, settings.Fit.NullDraws, seed));
        var work = (long)settings.SampleSize * (1 + (settings.Fit.Test.Count(test => test.IsBootstrap()) * settings.Fit.Draws));
        return
            from exact in Null(settings.Fit.SecondStatistic || settings.Fit.Test.Contains(BubbleTest.Parametric), design.Scale, settings.SampleSize)
            from diffusion in Null(settings.Fit.Test.Contains(BubbleTest.Asymptotic), design.DiffusionScale, NullDistributions.DiffusionSteps)
            select new Experiment
            {
                CreateKernel = () => new BubbleReplicator(settings, design, limit.Rate, exact, diffusion, seed).Run,
                Truth = new Dictionary<string, double> { ["mean_root"] = design.Truth.Root(design.Scale).Mean },
                Level = settings.Fit.Level,
                BlockSize = (int)Math.Clamp(200_000 / work, 1, 1000),
                Limits = limit.Law is { } law ? new Dictionary<string, LimitLaw> { [RootLimit.Parameter] = law } : new(),
                Findings = [.. Findings(settings, design), limit.Description],
                Values = new OrderedDictionary<string, Datum>
                {
                    ["true_phi"] = design.Truth.Phi,
                    ["tested_phi"] = design.Tested.Phi,
                    ["tested_lambda"] = design.Tested.Lambda,
                    ["null_mc_se"] = design.UsesNull ? NullError(settings) : 0,
                },
                Warnings = [.. Warnings(settings, design)],
            };
    }

    /// <summary>The draws behind each p-value, and the level that it is held against. Two statistics have half the size each.</summary>
    private static IEnumerable<(string Key, int Draws, double Level, Tail Tail)> Tests(BubbleTestSettings fit)
    {
        foreach (var test in fit.Test)
        {
            foreach (var tail in fit.Tail)
                yield return test.IsBootstrap() ? ("fit.draws", fit.Draws, fit.Level, tail) : ("fit.null_draws", fit.NullDraws, fit.Level, tail);
        }

        if (fit.SecondStatistic)
            yield return ("fit.null_draws", fit.NullDraws, Significance.LevelOfEachOfTwo(fit.Level), Tail.TwoSided);
    }

    private static double NullError(BubbleStudySettings settings) => Significance.ErrorOfShare(settings.Fit.Level, settings.Fit.NullDraws);

    private static IEnumerable<string> Findings(BubbleStudySettings settings, BubbleDesign design)
    {
        var tested = settings.Fit.Test.Count == 0 && !settings.Fit.SecondStatistic ? ""
            : design.TestsTruth ? " The true cell is tested, so the rejection rate is the size."
            : $" The cell φ = {design.Tested.Phi:G6}, λ = {design.Tested.Lambda:G6} is tested, so the rejection rate is the power.";
        yield return $"Samples of {settings.SampleSize:N0} observations are drawn at φ = {design.Truth.Phi:G6} and λ = {design.Truth.Lambda:G6}.{tested}";
        foreach (var departure in settings.Truth.Departure.Findings())
            yield return $"{departure} The tests do not allow for that.";
    }

    private static IEnumerable<ResultWarning> Warnings(BubbleStudySettings settings, BubbleDesign design)
    {
        if (settings.Fit.Level < 0.5)
        {
            yield return new(
                "low-level",
                "fit.level is the confidence level, not the significance level, so these tests have a size of " +
                $"{Words.Percent(1 - settings.Fit.Level)}.");
        }

        if (Tests(settings.Fit).Any(test => !decimal.IsInteger(TailCounts.RejectionRank(test.Draws, test.Level, test.Tail))))
        {
            yield return new(
                "conservative-level",
                "With this number of draws, a test's true size is below its nominal size. Numbers such as 399 make " +
                "the usual levels exact.");
        }

        if (design.UsesNull)
        {
            yield return new(
                "shared-null",
                "The Monte Carlo standard errors of rejection rates are too small, because all samples share the " +
                $"same {settings.Fit.NullDraws:N0} draws of the null distribution. That adds a standard error of " +
                $"about {NullError(settings):G2} to the size of those tests, and up to a few times that to their " +
                "power, which mc_se leaves out. Raise fit.null_draws to lessen it.");
        }
    }
}
