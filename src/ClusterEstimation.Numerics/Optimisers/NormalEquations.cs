using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Numerics.Optimisers;

/// <summary>The sums of a least-squares problem with a few parameters, from each row's residual e and gradient d of the fitted value.</summary>
internal sealed class NormalEquations(int parameters)
{
    // Beyond this variance inflation, rounding leaves too few digits of an inverse.
    private const double MostInflation = 1e11;

    private readonly double[] _bread = new double[parameters * parameters];
    private readonly double[] _meat = new double[parameters * parameters];
    private readonly double[] _score = new double[parameters];

    public double SumOfSquares { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double residual, params ReadOnlySpan<double> gradient)
    {
        var square = residual * residual;
        SumOfSquares += square;
        for (var i = 0; i < gradient.Length; i++)
        {
            if (gradient[i] == 0)
                continue;
            _score[i] += gradient[i] * residual;
            for (var j = 0; j <= i; j++)
            {
                _bread[(i * parameters) + j] += gradient[i] * gradient[j];
                _meat[(i * parameters) + j] += square * gradient[i] * gradient[j];
            }
        }
    }

    /// <summary>Adds a row whose gradient is zero for all parameters but one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddAlong(int parameter, double residual, double gradient)
    {
        SumOfSquares += residual * residual;
        _score[parameter] += gradient * residual;
        _bread[parameter * (parameters + 1)] += gradient * gradient;
        _meat[parameter * (parameters + 1)] += residual * residual * gradient * gradient;
    }

    /// <summary>(H + damping × diag H)⁻¹ Σ e d with H = Σ d d′; null if that is singular. A parameter with no gradient stays where it is.</summary>
    public double[]? Step(double damping) => InverseOfBread(damping) is { } inverse ? (inverse * CreateVector.Dense(_score)).ToArray() : null;

    /// <summary>The roots of the diagonal of H⁻¹ (Σ e² d d′) H⁻¹; null where the rows do not identify every parameter.</summary>
    public double[]? SandwichErrors() => Enumerable.Range(0, parameters).All(i => Entry(_bread, i, i) > 0) && InverseOfBread(damping: 0) is { } inverse
        ? [.. (inverse * CreateMatrix.Dense(parameters, parameters, (i, j) => Entry(_meat, i, j)) * inverse).Diagonal().Select(v => Math.Sqrt(Math.Max(v, 0)))]
        : null;

    private double Entry(double[] lower, int i, int j) => lower[(Math.Max(i, j) * parameters) + Math.Min(i, j)];

    private Matrix<double>? InverseOfBread(double damping)
    {
        double[] scales = [.. Enumerable.Range(0, parameters).Select(i => Entry(_bread, i, i) is var square && square == 0 ? 1 : 1 / Math.Sqrt(square))];
        var inverse = CreateMatrix.Dense(parameters, parameters, (i, j) => i == j ? 1 + damping : Entry(_bread, i, j) * scales[i] * scales[j]).Inverse();
        return inverse.Diagonal().All(inflation => inflation is > 0 and < MostInflation)
            ? CreateMatrix.Dense(parameters, parameters, (i, j) => inverse[i, j] * scales[i] * scales[j])
            : null;
    }
}
