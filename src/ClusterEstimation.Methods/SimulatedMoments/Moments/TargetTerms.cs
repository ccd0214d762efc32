using ClusterEstimation.Methods.SimulatedMoments.Statistics;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Methods.SimulatedMoments.Moments;

/// <summary>A model's moments with each side as a formula of statistics, in which a plain moment is a mean.</summary>
internal sealed class TargetTerms
{
    private readonly Definitions _definitions;

    public TargetTerms(MomentConditions conditions)
    {
        (Process, _definitions) = (conditions.Process with { Graph = conditions.Process.Graph.Copy() }, conditions.Definitions.Copy());
        Data = PlanOf(conditions.Moments.Select(moment => moment.Data));
        Model = PlanOf(conditions.Moments.Select(moment => moment.Model));
        Means = [.. conditions.Means.Select(term => PlanOf([term]))];
    }

    /// <summary>With the terms of all these plans.</summary>
    public Process Process { get; }

    public SeriesPlan Data { get; }

    public SeriesPlan Model { get; }

    /// <summary>For each mean of the data that stands inside a series.</summary>
    public SeriesPlan[] Means { get; }

    /// <summary>Whether a series looks at another date than its own.</summary>
    public bool HasLags => new[] { Data, Model }.Any(plan => plan.Steps.SelectMany(step => step.Inputs)
        .Concat(plan.Arguments.SelectMany(views => views)).Any(view => view.Shift != 0));

    public bool HasFilter(Func<Filter, bool> isOfKind) =>
        Data.Steps.Concat(Model.Steps).Select(step => step.Filter).OfType<Filter>().Any(isOfKind);

    /// <summary>Whether the targets have derivatives everywhere: nothing in them has a kink, or is a quantile.</summary>
    public bool IsSmooth => !Model.Statistics.Any(statistic => statistic.Kind == StatisticKind.Quantile)
        && !Process.Graph.Reach([.. _definitions.Expand(Process.Graph, Model.Targets), .. Process.StepTerms(Model.Variables)])
            .Exists(id => Process.Graph[id] is { IsJump: true } or { Op: Op.Min or Op.Max or Op.Abs });

    private SeriesPlan PlanOf(IEnumerable<int> terms)
    {
        int AsFormula(int term) => Process.Graph.Varies(term)
            ? _definitions.Add(Process.Graph, new Statistic(StatisticKind.Mean, [term]))
            : term;
        return new SeriesPlan(Process, _definitions, [.. terms.Select(AsFormula)]);
    }
}
