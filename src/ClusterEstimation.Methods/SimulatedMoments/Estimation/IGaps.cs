using ClusterEstimation.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>G(b), the data's moments less the model's, and its covariance. One thread uses it at a time, for sample after sample.</summary>
internal interface IGaps
{
    /// <param name="columns">The observed variables.</param>
    /// <param name="shocks">They serve every trial value.</param>
    IGaps Load(double[][] columns, RandomStream shocks);

    /// <summary>Not finite where the simulation explodes. No path is ever dropped or drawn again. The vector must not be changed.</summary>
    Vector<double> At(double[] point, CancellationToken cancellation);

    /// <summary>G with its exact derivatives, which are null where only differences can give them.</summary>
    (Vector<double> Gaps, Matrix<double>? Slopes) WithSlopes(double[] point, CancellationToken cancellation);

    double[] DataMoments(double[] point);

    /// <summary>S, which is T times the covariance of the data's side alone, and the Newey–West lag.</summary>
    (Matrix<double> Covariance, int Lag) DataCovariance(double[] point, CancellationToken cancellation);

    /// <summary>Ω, which is T times the covariance of G if the point is true; and the lag, if it took one.</summary>
    (Matrix<double> Covariance, int? Lag) CovarianceAt(double[] point, CancellationToken cancellation);
}
