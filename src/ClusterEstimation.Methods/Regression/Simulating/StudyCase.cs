using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Methods.Regression.Formulas;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Laws;

namespace ClusterEstimation.Methods.Regression.Simulating;

/// <summary>Something that a study reports of one procedure.</summary>
internal abstract record Item(string Name, Outputs Outputs);

/// <param name="Name">As the formula spells it.</param>
/// <param name="Outputs">What the procedure gives for it.</param>
/// <param name="Wanted">Its place among the wanted coefficients.</param>
/// <param name="Truth">NaN if it has none.</param>
internal sealed record CoefficientItem(string Name, Outputs Outputs, int Wanted, double Truth) : Item(Name, Outputs);

/// <summary>A test is summarised by its statistic and its p-value.</summary>
internal abstract record TestItem(string Name) : Item(Name, Outputs.Estimate | Outputs.PValue);

internal sealed record HypothesisItem(string Name, Restriction Restriction) : TestItem(Name);

internal sealed record OveridentificationItem(string Name) : TestItem(Name);

internal sealed record FirstStageItem(string Name, int Endogenous) : TestItem(Name);

/// <summary>With its terms in the order of computing, so that its value is the last.</summary>
internal sealed record StatisticItem(string Name, int[] Terms) : Item(Name, Outputs.Estimate);

/// <summary>One estimator of a study, as its summary has them: a procedure of one block.</summary>
internal sealed class StudyCase
{
    public StudyCase(int index, FittedBlock block, Procedure procedure)
    {
        (BlockIndex, Block, Procedure, Name) = (index, block, procedure, block.LabelOf(procedure));
        Items = procedure.Estimator == Estimator.AndersonRubin ? [.. ItemsOfAndersonRubin()] : [.. ItemsOfFit()];

        var source = block.Formula.Source;
        if (Items.Count == 0)
        {
            throw source.Error(
                $"{Name} has nothing to report. Give the true value of one of its coefficients under 'coefficients', "
                + "or a test under 'tests'.");
        }

        if (Items.CountBy(item => item.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            throw source.Error($"{Name} would report two things called '{twice}'. Rename the statistic, or spell the test otherwise.");
        var ofResiduals = block.StatisticGraph.Leaves(Op.Variable, block.Statistics.Select(statistic => statistic.Term));
        if (procedure.IsLikelihood && ofResiduals.Any(leaf => (Ingredient)leaf.B is Ingredient.R2 or Ingredient.Dw))
            throw source.Error($"{Name} is not linear, so it has no r2 or dw.");
    }

    public int BlockIndex { get; }

    public FittedBlock Block { get; }

    public Procedure Procedure { get; }

    public string Name { get; }

    public IReadOnlyList<Item> Items { get; }

    public IReadOnlyList<Reported> Quantities => [.. Items.Select(item => new Reported(item.Name, item.Outputs))];

    /// <summary>The standard errors that its Wald intervals reach each way.</summary>
    public double CriticalValue(RegressionRows rows) =>
        Math.Sqrt(new FLaw(1, Procedure.Freedom(rows, Block.Formula.Regressors.Count)).CriticalValue(Block.Specification.Size));

    /// <summary>Equal for cases whose estimates of an item are the very same numbers; null if no other's can be.</summary>
    public object? SourceOfEstimates(Item item, RegressionRows rows) => item switch
    {
        CoefficientItem when Procedure.Estimator is not (Estimator.Gmm or Estimator.AndersonRubin) =>
            (Block, Procedure.Estimator, Procedure.EffectsOf(rows)),
        FirstStageItem => (Block, Procedure.Errors),
        _ => null,
    };

    private IEnumerable<Item> ItemsOfFit()
    {
        var specification = Block.Specification;
        foreach (var (name, index, truth) in Block.Coefficients)
        {
            // The bootstrap has no standard error. It tests the truth, which tells whether its interval would cover.
            var outputs = !Procedure.IsWild ? Outputs.EstimateAndError
                : Block.Options.Intervals ? Outputs.Estimate | Outputs.Interval | (double.IsNaN(truth) ? Outputs.None : Outputs.PValue)
                : Outputs.Estimate | Outputs.PValueOfTruth;
            if (!double.IsNaN(truth) || !outputs.HasFlag(Outputs.PValue))
                yield return new CoefficientItem(name, outputs, Array.IndexOf(Block.Wanted, index), truth);
        }

        foreach (var test in specification.Tests)
            yield return new HypothesisItem(test.Name, test.On(Block.Wanted));
        foreach (var (name, term) in Block.Statistics)
            yield return new StatisticItem(name, [.. Block.StatisticGraph.Reach(term)]);
        if (!Procedure.UsesInstruments)
            yield break;

        bool IsWanted(string name) => specification.Diagnostics.Count == 0 || specification.Diagnostics.Contains(name);
        if (specification.SpareInstruments > 0 && IsWanted(Specification.OveridentificationName(Procedure)))
            yield return new OveridentificationItem(Specification.OveridentificationName(Procedure));
        for (var endogenous = 0; IsWanted(Specification.FirstStageF) && endogenous < Block.Formula.Endogenous.Count; endogenous++)
            yield return new FirstStageItem(specification.FirstStageName(endogenous), endogenous);
    }

    private IEnumerable<Item> ItemsOfAndersonRubin()
    {
        var endogenous = Block.Formula.Exogenous.Count;
        foreach (var (name, _, truth) in Block.Coefficients.Where(one => one.Index == endogenous && !double.IsNaN(one.Truth)))
            yield return new CoefficientItem(name, Outputs.PValueOfTruth | MoreOutputs.Unbounded, Wanted: 0, truth);
        foreach (var test in Block.Specification.Tests.Where(Block.Specification.SuitsAndersonRubin))
            yield return new HypothesisItem(test.Name, test.On([endogenous]));
    }
}
