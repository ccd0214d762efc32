using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>The steps of numerical derivatives, which follow each parameter's own scale.</summary>
/// <remarks>
/// A step is a share of the parameter, or near zero of <see cref="FitDesign.StepFloors"/>. In small units that floor
/// can be many times the parameter's standard error, and is then lowered until it suits the moments.
/// </remarks>
/// <param name="design">The fit.</param>
/// <param name="gaps">G, loaded with the sample.</param>
/// <param name="covariance">Ω.</param>
/// <param name="cancellation">Stops it.</param>
internal sealed class StepSizes(
    FitDesign design, IGaps gaps, Matrix<double> covariance, CancellationToken cancellation)
{
    public const double Narrow = 1e-5;
    public const double Wide = 1e-2;

    /// <summary>A floor is too high if its wide step moves a moment by more standard errors than this.</summary>
    private const double MostErrors = 10;

    private const int MostDecades = 30;

    public double[] At(double[] point, double relative) =>
        [.. design.StepFloors.Select((floor, i) => relative * Scale(point, i, floor))];

    private double Scale(double[] point, int i, double floor)
    {
        var size = Math.Abs(point[i]);
        if (size < floor && Reach(point, i, Wide * floor) is > MostErrors and < double.PositiveInfinity)
        {
            for (var k = 0; k < MostDecades && floor > size && Reach(point, i, Wide * floor) > 1; k++)
                floor /= 10;
        }

        return Math.Max(size, floor);
    }

    /// <summary>The most standard errors by which a step moves any moment.</summary>
    private double Reach(double[] point, int i, double step)
    {
        double[] moved = [.. point];
        moved[i] += point[i] + step <= design.Parameters[i].Max ? step : -step;
        var change = gaps.At(moved, cancellation) - gaps.At(point, cancellation);
        return change.Select((one, j) => Math.Abs(one) * Math.Sqrt(design.Rows / covariance[j, j])).Max();
    }
}
