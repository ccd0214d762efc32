using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>Replaces a variable by its residual from one or two sets of dummies.</summary>
internal static class Absorber<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private const int MostSteps = 20_000;

    /// <summary>For the size of the normal equations' residual, over that of the variable.</summary>
    private const double Tolerance = 1e-12;

    /// <param name="effects">The one with more levels first.</param>
    /// <param name="variable">One row.</param>
    /// <returns>The lanes that did not converge.</returns>
    public static TLane Absorb(Grouping[] effects, LaneMatrix<TLane> variable)
    {
        using var borrowed = variable.Workspace.Borrow();
        var means = variable.Workspace.Take(1, effects[0].Count).Row(0);
        Demean(effects[0], variable.Row(0), means);
        if (effects.Length == 1)
            return TLane.Of(0);

        // Again, since rounding is left of a large mean, and no value of the second effect could remove that.
        Demean(effects[0], variable.Row(0), means);
        return AbsorbSecond(effects[0], effects[1], variable, means);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Demean(Grouping effect, Span<TLane> values, Span<TLane> means)
    {
        Average(effect, values, means);
        var levels = effect.Levels;
        for (var row = 0; row < values.Length; row++)
            values[row] -= means[levels[row]];
    }

    /// <returns>The sum of squares between the groups.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TLane Average(Grouping effect, ReadOnlySpan<TLane> values, Span<TLane> means)
    {
        effect.Sum(values, means);
        var between = TLane.Of(0);
        for (var level = 0; level < means.Length; level++)
        {
            var sum = means[level];
            means[level] = sum / TLane.Of(effect.Sizes[level]);
            between = TLane.MultiplyAdd(sum, means[level], between);
        }

        return between;
    }

    /// <summary>
    /// Conjugate gradients on the second effect's dummies, demeaned by the first. A balanced panel takes one step, and
    /// a poorly connected one about the square root of the steps that demeaning in turns would.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TLane AbsorbSecond(Grouping first, Grouping second, LaneMatrix<TLane> variable, Span<TLane> firstMeans)
    {
        var workspace = variable.Workspace;
        var move = workspace.Take(1, variable.Columns);
        Span<TLane> gradient = workspace.Take(1, second.Count).Row(0), direction = workspace.Zeros(1, second.Count).Row(0);
        var negligible = variable.Squares() * TLane.Of(Tolerance * Tolerance);
        var (earlier, isOpen) = (TLane.Of(1), Masks.All<TLane>());
        for (var step = 0; step < MostSteps; step++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            var between = Average(second, variable.Row(0), gradient);
            isOpen &= TLane.Less(negligible, between);
            if (!Masks.Any(isOpen))
                break;

            var carried = between / earlier;
            for (var level = 0; level < direction.Length; level++)
                direction[level] = isOpen & TLane.MultiplyAdd(carried, direction[level], gradient[level]);
            var moves = move.Row(0);
            for (var row = 0; row < moves.Length; row++)
                moves[row] = direction[second.Levels[row]];
            Demean(first, moves, firstMeans);
            variable.Add(move, isOpen & (TLane.Of(0) - (between / move.Squares())));
            earlier = between;
        }

        return isOpen;
    }
}
