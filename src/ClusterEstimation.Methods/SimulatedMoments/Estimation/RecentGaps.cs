using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

internal sealed record Evaluation(double[] Point, Vector<double> Gaps, Matrix<double>? Slopes = null);

/// <summary>A search ends with derivatives at its best point, which the standard errors need again.</summary>
internal sealed class RecentGaps
{
    private readonly Queue<Evaluation> _recent = new();

    public void Clear() => _recent.Clear();

    public Evaluation? Recall(double[] point) => _recent.LastOrDefault(
        known => MemoryMarshal.Cast<double, long>(point).SequenceEqual(MemoryMarshal.Cast<double, long>(known.Point)));

    public Evaluation Remember(Evaluation evaluation)
    {
        if (_recent.Count > (2 * evaluation.Point.Length) + 2)
            _recent.Dequeue();
        _recent.Enqueue(evaluation);
        return evaluation;
    }
}
