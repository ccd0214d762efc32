using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;

namespace ClusterEstimation.Methods.Storage.Estimation;

/// <summary>λ, p* and γ; the first two as logarithms.</summary>
internal readonly record struct StorageParameters(double LogLambda, double LogThreshold, double Gamma)
{
    public double Lambda => PortableMath.Exp(LogLambda);

    public double Threshold => PortableMath.Exp(LogThreshold);

    /// <summary>ln λ^t p*, with t = 1 on the first row.</summary>
    public double LogThresholdAt(int t) => LogThreshold + (LogLambda * t);
}

/// <summary>
/// T prices as n = T − 1 ratios, and as residuals from the least-squares line of ln P_t on t over the first n rows.
/// A trend is searched for as its drift from that line, x = n (ln λ − slope). The buffers are reused from sample to sample.
/// </summary>
internal sealed class PriceSample(int size)
{
    public const int MinSize = 10;
    public const int MaxSize = 100_000;

    /// <summary>With log residuals within this, and the drift within its box, no sum of the search overflows.</summary>
    public const double MaxResidual = 40;

    private double _slope;
    private double _lineAtFirstRow;

    /// <summary>To be filled before <see cref="Prepare"/>.</summary>
    public double[] LogPrices { get; } = new double[size];

    public int Count => size - 1;

    /// <summary>y_t = P_{t+1}/P_t.</summary>
    public double[] Ratios { get; } = new double[size - 1];

    public double[] Residuals { get; } = new double[size - 1];

    /// <summary>The standard deviation of the residuals.</summary>
    public double Spread { get; private set; }

    public double MeanRatio { get; private set; }

    public double RatioDeviation { get; private set; }

    /// <summary>Whether every ratio is the same but for rounding, which leaves nothing to explain.</summary>
    public bool IsGeometric => RatioDeviation <= 1e-9 * MeanRatio;

    /// <summary>The drift of the least-squares line through all T rows.</summary>
    public double TwoStepDrift => Count * (LinearTrend.Fit(LogPrices).Slope - _slope);

    public static PriceSample Of(ReadOnlySpan<double> prices)
    {
        var sample = new PriceSample(prices.Length);
        prices.CopyTo(sample.LogPrices);
        PortableMath.LogInPlace(sample.LogPrices);
        return sample;
    }

    /// <summary>False if the prices stray beyond <see cref="MaxResidual"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Prepare()
    {
        var (logs, n) = (LogPrices, Count);
        (_lineAtFirstRow, _slope) = LinearTrend.Fit(logs.AsSpan(0, n));
        var isTame = Math.Abs(_slope) <= MaxResidual && Math.Abs(logs[n] - _lineAtFirstRow - (_slope * n)) <= MaxResidual;
        for (var i = 0; i < n; i++)
        {
            (Ratios[i], Residuals[i]) = (logs[i + 1] - logs[i], logs[i] - _lineAtFirstRow - (_slope * i));
            isTame &= Math.Abs(Residuals[i]) <= MaxResidual;
        }

        PortableMath.ExpInPlace(Ratios);
        (Spread, (MeanRatio, RatioDeviation)) = (Describe(Residuals).Deviation, Describe(Ratios));
        return isTame;
    }

    /// <param name="drift">x.</param>
    /// <param name="logLevel">The log threshold on the first row, less the line there.</param>
    /// <param name="gamma">γ.</param>
    public StorageParameters Parameters(double drift, double logLevel, double gamma)
    {
        var logLambda = _slope + (drift / Count);
        return new(logLambda, logLevel + _lineAtFirstRow - logLambda, gamma);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Mean, double Deviation) Describe(ReadOnlySpan<double> values)
    {
        var (mean, squares) = (LinearTrend.Mean(values), Vector256<double>.Zero);
        var fours = MemoryMarshal.Cast<double, Vector256<double>>(values);
        foreach (var four in fours)
            squares += (four - Vector256.Create(mean)) * (four - Vector256.Create(mean));
        var sum = squares[0] + squares[1] + squares[2] + squares[3];
        foreach (var value in values[(4 * fours.Length)..])
            sum += (value - mean) * (value - mean);
        return (mean, Math.Sqrt(sum / values.Length));
    }
}
