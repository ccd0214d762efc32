using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Statistics;

/// <summary>A regression's places among a sample's sums.</summary>
/// <param name="Products">Of the regressors, row by row.</param>
/// <param name="WithOutcome">Of each regressor with the outcome.</param>
/// <param name="Slopes">The statistics that it gives, each with its regressor from 0.</param>
internal sealed record Regression(int[] Products, int[] WithOutcome, (int Statistic, int Regressor)[] Slopes);

/// <summary>Turns the sums of a sample in each lane into its statistics, and those into the targets.</summary>
internal sealed class TargetValues<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>A regressor of whose variance the others leave less than this share is collinear.</summary>
    private const double LeastShare = 1e-11;

    private readonly SeriesPlan _plan;

    /// <summary>The means and covariances: a term, its sum, and what that is multiplied by.</summary>
    private readonly (int Leaf, int Place, double Factor)[] _scaled;

    private readonly Step[] _formulas, _gradients;
    private readonly TLane[] _eliminated;

    /// <param name="plan">The statistics and targets.</param>
    /// <param name="sums">Their sums.</param>
    /// <param name="pooled">The number of samples that those are pooled over.</param>
    public TargetValues(SeriesPlan plan, SumPlan sums, int pooled = 1)
    {
        (_plan, Terms) = (plan, new TLane[plan.Graph.Count]);
        var (scaled, byKind) = (new List<(int, int, double)>(), plan.Statistics.Index().ToLookup(one => one.Item.Kind));
        foreach (var (i, _) in byKind[StatisticKind.Mean])
            scaled.Add((plan.Leaves[i], sums.GroupOf[i].Sums[plan.Arguments[i][0]], 1));
        foreach (var (i, own) in byKind[StatisticKind.Covariance])
        {
            var (group, views) = (sums.GroupOf[i], plan.Arguments[i]);
            scaled.Add((plan.Leaves[i], group.ProductOf(views[own.First], views[own.Second]),
                1 / (((double)pooled * group.Rows.Length) - 1)));
        }

        _scaled = [.. scaled];
        Quantiles = [.. byKind[StatisticKind.Quantile].Select(one => one.Index)];
        Regressions =
        [
            .. from slope in byKind[StatisticKind.Slope]
               group (slope.Index, slope.Item.First - 1) by string.Join(' ', slope.Item.Series) into same
               let rows = sums.GroupOf[same.First().Index]
               let views = plan.Arguments[same.First().Index]
               select new Regression(
                   [.. views[1..].SelectMany(_ => views[1..], rows.ProductOf)], [.. views[1..].Select(
                       x => rows.ProductOf(views[0], x))], [.. same]),
        ];
        _eliminated = new TLane[Regressions.Select(one => one.Products.Length + one.WithOutcome.Length).DefaultIfEmpty().Max()];
        (_formulas, _gradients) = (StepsOf(plan.Targets), StepsOf(plan.Gradients.SelectMany(gradient => gradient.Values)));
    }

    /// <summary>By id: the statistics, and what has been computed from them.</summary>
    public TLane[] Terms { get; }

    /// <summary>The statistics that no sums give. Their terms must be set before <see cref="Compute"/>.</summary>
    public int[] Quantiles { get; }

    public Regression[] Regressions { get; }

    public TLane this[int target] => Terms[_plan.Targets[target]];

    public ReadOnlySpan<double> LanesOf(int target) =>
        MemoryMarshal.Cast<TLane, double>(Terms.AsSpan(_plan.Targets[target], 1));

    /// <param name="sums">From <see cref="SampleSums{TLane}"/>.</param>
    /// <param name="values">The terms that do not vary.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(ReadOnlySpan<TLane> sums, double[] values)
    {
        foreach (var (leaf, place, factor) in _scaled)
            Terms[leaf] = sums[place] * TLane.Of(factor);
        foreach (var regression in Regressions)
            Solve(regression, sums);
        Run(_formulas, values);
    }

    /// <summary>After <see cref="Compute"/>, the targets' derivatives in the statistics.</summary>
    public void ComputeGradients(double[] values) => Run(_gradients, values);

    /// <summary>By elimination on the upper triangle, which takes no roots. NaN in a lane that is collinear.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(Regression regression, ReadOnlySpan<TLane> sums)
    {
        var (products, size) = (regression.Products, regression.WithOutcome.Length);
        var width = size + 1;

        // Row i holds the products of regressor i from the diagonal on, and last its product with the outcome.
        ref var cells = ref MemoryMarshal.GetReference(_eliminated.AsSpan(0, size * width));
        var isCollinear = TLane.Of(0);
        for (var i = 0; i < size; i++)
        {
            ref var row = ref Unsafe.Add(ref cells, i * width);
            for (var j = i; j < size; j++)
                Unsafe.Add(ref row, j) = sums[products[(i * size) + j]];
            Unsafe.Add(ref row, size) = sums[regression.WithOutcome[i]];
            var least = Unsafe.Add(ref row, i) * TLane.Of(LeastShare);
            for (var k = 0; k < i; k++)
            {
                ref var earlier = ref Unsafe.Add(ref cells, k * width);
                var loading = Unsafe.Add(ref earlier, i) * Unsafe.Add(ref earlier, k);
                for (var j = i; j < width; j++)
                    Unsafe.Add(ref row, j) -= loading * Unsafe.Add(ref earlier, j);
            }

            isCollinear |= Masks.NotAbove(Unsafe.Add(ref row, i), least);
            Unsafe.Add(ref row, i) = TLane.Of(1) / Unsafe.Add(ref row, i);
        }

        for (var i = size - 1; i >= 0; i--)
        {
            ref var row = ref Unsafe.Add(ref cells, i * width);
            var slope = Unsafe.Add(ref row, size);
            for (var j = size - 1; j > i; j--)
                slope -= Unsafe.Add(ref row, j) * Unsafe.Add(ref cells, (j * width) + size);
            Unsafe.Add(ref row, size) = slope * Unsafe.Add(ref row, i);
        }

        foreach (var (statistic, regressor) in regression.Slopes)
            Terms[_plan.Leaves[statistic]] = Unsafe.Add(ref cells, (regressor * width) + size) | isCollinear;
    }

    private Step[] StepsOf(IEnumerable<int> roots)
    {
        var (graph, ofSample) = (_plan.Graph, _plan.Leaves.ToHashSet());
        var all = graph.Reach(roots);
        foreach (var id in all.Where(id => graph[id].Operands.Any(ofSample.Contains)))
            ofSample.Add(id);
        var needed = all.Where(ofSample.Contains).SelectMany(id => graph[id].Operands).Concat(roots).Union(ofSample.Intersect(all));
        return [.. needed.Except(_plan.Leaves).Order().Select(id => new Step(id, graph[id], !ofSample.Contains(id)))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(Step[] steps, double[] values)
    {
        var terms = Terms;
        foreach (var (id, term, isUniform) in steps)
            terms[id] = isUniform ? TLane.Of(values[id]) : Interpreter.Apply(term.Op, terms[term.A], terms[term.B], terms[term.C]);
    }

    private readonly record struct Step(int Id, Term Term, bool IsUniform);
}
