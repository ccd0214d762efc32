using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Laws;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>The hypothesis R b = r about a fit's wanted coefficients.</summary>
/// <param name="Weights">The rows of R.</param>
/// <param name="Values">r.</param>
/// <param name="Tail">The side on which R b − r rejects. Several restrictions are two-sided.</param>
internal sealed record Restriction(double[][] Weights, double[] Values, Tail Tail = Tail.TwoSided)
{
    public int Count => Values.Length;

    /// <summary>That one of so many coefficients has a value.</summary>
    public static Restriction OnOne(int coefficient, int count, double value) => new([UnitRow(coefficient, count)], [value]);

    /// <summary>That all of them are zero.</summary>
    public static Restriction AllZero(int count) =>
        new([.. Enumerable.Range(0, count).Select(coefficient => UnitRow(coefficient, count))], new double[count]);

    /// <summary>R in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Matrix<TLane>(Workspace<TLane> workspace)
        where TLane : unmanaged, ILane<TLane>
    {
        var matrix = workspace.Take(Count, Weights[0].Length);
        for (var row = 0; row < Count; row++)
        {
            for (var i = 0; i < matrix.Columns; i++)
                matrix[row, i] = TLane.Of(Weights[row][i]);
        }

        return matrix;
    }

    /// <summary>R b − r, as one row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Gaps<TLane>(Estimates<TLane> estimates)
        where TLane : unmanaged, ILane<TLane>
    {
        var gaps = estimates.Covariance.Workspace.Take(1, Count);
        for (var row = 0; row < Count; row++)
        {
            gaps[0, row] = TLane.Of(-Values[row]);
            for (var i = 0; i < Weights[row].Length; i++)
                gaps[0, row] = TLane.MultiplyAdd(TLane.Of(Weights[row][i]), estimates.Value(i), gaps[0, row]);
        }

        return gaps;
    }

    /// <summary>The t-ratio of one restriction, or Wald's statistic over their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TLane Statistic<TLane>(Estimates<TLane> estimates, out Faults faults)
        where TLane : unmanaged, ILane<TLane>
    {
        var weights = Matrix(estimates.Covariance.Workspace);
        var factor = weights.Times(estimates.Covariance).SymmetricProduct(weights).Cholesky(1e-12, out var isSingular);
        faults = estimates.Faults.WithAllIf(Count > estimates.MostRestrictions, FaultKind.FewerClustersThanRestrictions)
            .With(isSingular, FaultKind.SingularTest);
        var standardised = Gaps(estimates).TimesTransposed(factor.InverseOfLower());
        return Count == 1 ? standardised[0, 0] : standardised.Squares() / TLane.Of(Count);
    }

    /// <summary>The same, but an F for one restriction too.</summary>
    public TLane FStatistic<TLane>(Estimates<TLane> estimates, out Faults faults)
        where TLane : unmanaged, ILane<TLane>
    {
        var statistic = Statistic(estimates, out faults);
        return Count == 1 ? statistic * statistic : statistic;
    }

    /// <param name="statistic">From <see cref="Statistic"/>.</param>
    /// <param name="law">That of an F with as many restrictions.</param>
    public TLane PValue<TLane>(TLane statistic, FLaw law)
        where TLane : unmanaged, ILane<TLane>
    {
        var both = law.UpperTail(Count == 1 ? statistic * statistic : statistic);
        if (Tail == Tail.TwoSided)
            return both;
        var isOnItsSide = Tail == Tail.Upper ? TLane.Less(TLane.Of(0), statistic) : TLane.Less(statistic, TLane.Of(0));
        var half = both * TLane.Of(0.5);
        return TLane.Select(isOnItsSide, half, TLane.Of(1) - half);
    }

    private static double[] UnitRow(int coefficient, int count) =>
        [.. Enumerable.Range(0, count).Select(i => i == coefficient ? 1.0 : 0)];
}
