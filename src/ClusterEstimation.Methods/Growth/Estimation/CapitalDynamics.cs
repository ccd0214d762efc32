using ClusterEstimation.Numerics.Algebra;

namespace ClusterEstimation.Methods.Growth.Estimation;

/// <summary>A first-order autoregression of log capital about its least-squares trend.</summary>
internal sealed class CapitalDynamics
{
    /// <param name="detrended">ln K_t − g t, which must vary.</param>
    public CapitalDynamics(double[] detrended)
    {
        var mean = LinearTrend.Mean(detrended);
        var steps = detrended.Zip(detrended.Skip(1), (now, next) => (Now: now - mean, Next: next - mean)).ToArray();
        var variation = steps.Sum(step => step.Now * step.Now);
        var root = steps.Sum(step => step.Now * step.Next) / variation;
        var residuals = Array.ConvertAll(steps, step => step.Next - (root * step.Now));
        var meanResidual = LinearTrend.Mean(residuals);
        (Mean, FirstGap, Root) = (mean, steps[0].Now, root);
        Shocks = Array.ConvertAll(residuals, residual => residual - meanResidual);

        // With a fitted trend, least squares understates a root φ by about (2 + 4φ)/n.
        var unbiased = root + ((2 + (4 * root)) / detrended.Length);
        var error = Math.Sqrt(Shocks.Average(shock => shock * shock) / variation);
        LowRoot = Math.Clamp(unbiased - (2 * error), -1, 1);
        HighRoot = Math.Clamp(unbiased + (2 * error), -1, 1);
    }

    public double Mean { get; }

    /// <summary>The first row, less the mean.</summary>
    public double FirstGap { get; }

    /// <summary>The least-squares root.</summary>
    public double Root { get; }

    /// <summary>Two standard errors below the root, once that is corrected for its bias.</summary>
    public double LowRoot { get; }

    /// <summary>Two standard errors above it, and at most 1.</summary>
    public double HighRoot { get; }

    /// <summary>The shock from each row to the next, with a mean of 0.</summary>
    public double[] Shocks { get; }
}
