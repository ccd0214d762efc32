using System.Diagnostics;
using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Methods.Regression.Formulas;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Laws;

namespace ClusterEstimation.Methods.Regression.Simulating;

/// <summary>A <see cref="StudyCase"/> as an estimator of samples in lanes.</summary>
internal sealed class CaseEstimator<TLane>(StudyCase study) : IEstimator<LaneSampler<TLane>>
    where TLane : unmanaged, ILane<TLane>
{
    public string Name => study.Name;

    public IReadOnlyList<Reported> Quantities => study.Quantities;

    public IEstimatorKernel<LaneSampler<TLane>> CreateKernel(long seed) => study.Procedure.Estimator == Estimator.AndersonRubin
        ? new AndersonRubinKernel<TLane>(study)
        : new CaseKernel<TLane>(study, seed);
}

/// <summary>Fits each lane's sample, and writes what the study reports of it.</summary>
internal sealed class CaseKernel<TLane>(StudyCase study, long seed) : IEstimatorKernel<LaneSampler<TLane>>
    where TLane : unmanaged, ILane<TLane>
{
    private readonly Item[] _items = [.. study.Items];

    /// <summary>The law of each item that is a test, which is the same in every batch.</summary>
    private readonly FLaw?[] _laws = new FLaw?[study.Items.Count];

    private readonly LaneBootstrap<TLane>? _bootstrap = study.Procedure.IsWild ? new(study, seed) : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Estimate(LaneSampler<TLane> samples, ReadOnlySpan<EstimatorOutputs> outputs, CancellationToken cancellation)
    {
        var equation = samples[study.BlockIndex];
        var estimates = equation.Estimate(study.Procedure);
        for (var i = 0; i < _items.Length; i++)
        {
            var writer = new LaneWriter<TLane>(outputs, i);
            switch (_items[i])
            {
                case CoefficientItem coefficient:
                    writer.Estimate(estimates.Value(coefficient.Wanted), estimates.Fit.Faults,
                        estimates.Error(coefficient.Wanted), estimates.Faults);
                    _bootstrap?.Judge(coefficient, estimates, samples.First, writer);
                    break;
                case HypothesisItem { Restriction: var restriction }:
                    var statistic = restriction.Statistic(estimates, out var faults);
                    var p = _bootstrap?.PValue(estimates, restriction, samples.First)
                        ?? restriction.PValue(statistic, _laws[i] ??= new FLaw(restriction.Count, estimates.Freedom));
                    writer.Test(statistic, p, faults);
                    break;
                case OveridentificationItem:
                    var spare = study.Block.Specification.SpareInstruments;
                    var j = equation.Overidentification(study.Procedure, estimates);
                    var law = _laws[i] ??= new FLaw(spare, double.PositiveInfinity);
                    writer.Test(j, law.UpperTail(j / TLane.Of(spare)),
                        estimates.Fit.Faults.With(estimates.Fit.IsExact, FaultKind.ExactFit));
                    break;
                case FirstStageItem { Endogenous: var endogenous }:
                    var firstStage = equation.FirstStage(
                        study.Procedure, endogenous, _laws[i] ??= equation.FirstStageLaw(study.Procedure));
                    writer.Test(firstStage.Statistic, firstStage.PValue, firstStage.Faults);
                    break;
                case StatisticItem { Terms: var terms }:
                    var value = Evaluate(terms, equation, estimates, out faults);
                    writer.Estimate(value, faults, TLane.Of(double.NaN), faults);
                    break;
                default:
                    throw new UnreachableException($"Unhandled item {_items[i]}.");
            }
        }
    }

    public void Dispose()
    {
    }

    private TLane Evaluate(int[] terms, Equation<TLane> equation, Estimates<TLane> estimates, out Faults faults)
    {
        var graph = study.Block.StatisticGraph;
        var lanes = equation.Variables.Workspace.Take(1, graph.Count);
        faults = estimates.Fit.Faults;
        foreach (var id in terms)
        {
            var term = graph[id];
            faults = term is { Op: Op.Variable, B: (int)Ingredient.Error } ? estimates.Faults : faults;
            lanes[0, id] = term.Op switch
            {
                Op.Number => TLane.Of(term.Number),
                Op.Variable => IngredientOf(term, equation, estimates),
                _ => Interpreter.Apply(term.Op, lanes[0, term.A], lanes[0, term.B], lanes[0, term.C]),
            };
        }

        return lanes[0, terms[^1]];
    }

    private TLane IngredientOf(Term leaf, Equation<TLane> equation, Estimates<TLane> estimates) => (Ingredient)leaf.B switch
    {
        Ingredient.Estimate => estimates.Value(Array.IndexOf(study.Block.Wanted, leaf.A)),
        Ingredient.Error => estimates.Error(Array.IndexOf(study.Block.Wanted, leaf.A)),
        Ingredient.N => TLane.Of(equation.Rows.Count),
        Ingredient.R2 => equation.RSquared(estimates.Fit, study.Block.Formula.HasConstant),
        _ => equation.DurbinWatson(estimates.Fit),
    };
}
