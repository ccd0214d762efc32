using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Regression.Formulas;
using ClusterEstimation.Methods.Regression.Simulating;

namespace ClusterEstimation.Methods.Regression;

/// <summary>A process, with the values that a fit should find.</summary>
internal sealed record RegressionTruth : PanelTruth
{
    [Setting("The terms whose coefficients are reported, each with its true value: a number, or an expression in the parameters.",
        Example = "{x: beta}")]
    public IReadOnlyDictionary<string, Phrase>? Coefficients { get; init; }
}

internal sealed record RegressionStudySettings : ComparingSettings
{
    [Setting(TrueProcess.UnitsDescription, AtLeast = 1, AtMost = TrueProcess.MostRows, Example = "10")]
    public int? Units { get; init; }

    [Setting(TrueProcess.SizesDescription, AtLeast = 1, AtMost = TrueProcess.MostRows)]
    public IReadOnlyList<int> SampleSize { get; init; } = [100];

    [Setting("What to simulate.")]
    public required RegressionTruth Truth { get; init; }

    [Setting("How to fit each sample: one block, or a list of them.")]
    public required IReadOnlyList<StudyFit> Fit { get; init; }
}

/// <summary>A Monte Carlo study of any of <see cref="RegressionFit"/>'s procedures, on samples from the user's equations.</summary>
internal sealed class RegressionStudy : Study<RegressionStudySettings>
{
    private const string SizeAdjust = "size_adjust";

    public override string Name => "regression.monte-carlo";

    public override string Description =>
        "Measure regression estimators, standard errors and tests on samples from your own equations.";

    internal static StudyDesign DesignOf(RegressionStudySettings settings, long seed, bool isNull = false)
    {
        var truth = settings.Truth;
        if (isNull)
        {
            var kept = (truth.Parameters ?? new Dictionary<string, double>()).ExceptBy(settings.SizeAdjust!.Keys, one => one.Key);
            truth = truth with { Parameters = kept.Concat(settings.SizeAdjust).ToDictionary() };
        }

        var process = new TrueProcess(
            truth, TrueProcess.ShapeOf(settings.Units, settings.SampleSize), isNull ? SizeAdjust : "truth.parameters");
        return new StudyDesign(process, truth.Coefficients, settings.Fit, seed);
    }

    protected override void Validate(RegressionStudySettings settings)
    {
        var design = DesignOf(settings, Job.DefaultSeed);
        foreach (var (index, block) in design.Blocks.Index().Where(one => one.Item.Formula.Effects.Count > 0))
        {
            if (block.Specification.WhyTooLarge(design.Rows[index]) is { } problem)
                throw block.Formula.Source.Error(problem);
        }

        foreach (var one in design.Cases.Where(one => one.Procedure.IsClustered(design.Rows[one.BlockIndex])))
        {
            if (design.Rows[one.BlockIndex].FewestClusters < 2)
                throw one.Block.Specification.Clusters[0].Source.Error("all the rows are in one cluster. Give the number of 'units'.");
        }

        var tested = settings.Hypothesis?.Parameter;
        if (design.Cases.FirstOrDefault(
            one => one.Items.Any(item => item.Name == tested && item.Outputs.HasFlag(Outputs.PValue))) is { } other)
        {
            throw new SettingException(
                "hypothesis", $"{other.Name} has no Wald test. Write 'tests: [{tested} = {settings.Hypothesis!.Value}]' under fit, which serves every procedure.");
        }

        if (settings.SizeAdjust is null)
            return;
        if (AdjustedTests(design, settings).Count == 0)
            throw new SettingException(SizeAdjust, "there is no test to adjust. List some under the fit's 'tests'.");
        if (settings.SizeAdjust.Count == 0)
            throw new SettingException(SizeAdjust, "give the values of the parameters under the null hypothesis, as in {beta: 0}.");
        DesignOf(settings, Job.DefaultSeed, isNull: true);
    }

    protected override IReadOnlyList<Quantity> Quantities(RegressionStudySettings settings) =>
        [.. DesignOf(settings, Job.DefaultSeed)
            .Cases.SelectMany(one => one.Items, (one, item) => new Quantity(one.Name, item.Name, item.Outputs))];

    protected override Plan<Experiment> Prepare(RegressionStudySettings settings, long seed)
    {
        var design = DesignOf(settings, seed);
        var underNull = settings.SizeAdjust is null ? null : ExperimentOf(DesignOf(settings, seed, isNull: true));
        return Plan.Done(ExperimentOf(design) with
        {
            Findings = [.. Findings(design, settings)],
            Values = new OrderedDictionary<string, Datum> { ["n"] = design.Plan.Shape.Rows },
            Warnings = [.. DesignWarnings.Of(design)],
            Null = underNull is null ? null : new NullDesign(underNull, AdjustedTests(design, settings)),
        });
    }

    private static Experiment ExperimentOf(StudyDesign design)
    {
        var kernels = new StudyKernels(design);
        var truths = design.Blocks.SelectMany(block => block.Coefficients).GroupBy(one => one.Name, one => one.Truth)
            .Where(same => same.All(truth => truth == same.First()));
        return new Experiment(kernels.Create, truths.ToDictionary(same => same.Key, same => same.First()))
        {
            Level = design.Blocks[0].Specification.Level,
            BlockSize = kernels.BlockSize,
            Standards = [.. Standards(design)],
        };
    }

    private static IEnumerable<Standard> Standards(StudyDesign design)
    {
        var (owners, quantity) = (new Dictionary<(object Fit, string Item), int>(), 0);
        foreach (var one in design.Cases)
        {
            var critical = one.CriticalValue(design.Rows[one.BlockIndex]);
            foreach (var item in one.Items)
            {
                int? twin = null;
                if (one.SourceOfEstimates(item, design.Rows[one.BlockIndex]) is { } source
                    && !owners.TryAdd((source, item.Name), quantity))
                {
                    twin = owners[(source, item.Name)];
                }

                yield return new Standard((item as CoefficientItem)?.Truth ?? double.NaN, critical, twin);
                quantity++;
            }
        }
    }

    private static HashSet<string> AdjustedTests(StudyDesign design, RegressionStudySettings settings) =>
    [
        .. design.Blocks.SelectMany(
            block => block.Specification.Tests.Select(test => test.Name).Concat(block.Specification.Diagnostics)),
        .. settings.Hypothesis is { } hypothesis ? [hypothesis.Parameter] : Array.Empty<string>(),
    ];

    private static IEnumerable<string> Findings(StudyDesign design, RegressionStudySettings settings)
    {
        var held = design.Process.Fixed.ConvertAll(name => name.Text);
        yield return $"Each sample has {design.Process.Description}."
            + (held.Count > 0 ? $" All have the same {Words.And([.. held])}, with the shocks behind {(held.Count == 1 ? "it" : "them")}." : "");
        var tests = design.Blocks.SelectMany(block => block.Specification.Tests).DistinctBy(test => test.Name).ToList();
        if (tests.Count > 0)
        {
            yield return "A test's mean and quantiles are those of its t or F statistic."
                + string.Concat(tests.Select(test => test.Direction));
        }

        if (settings.SizeAdjust is { } values)
        {
            var under = string.Join(
                ", ", values.OrderBy(one => one.Key, StringComparer.Ordinal).Select(one => $"{one.Key} = {one.Value}"));
            yield return $"Size-adjusted power uses the critical values that give each test the right size at {under}.";
        }
    }
}
