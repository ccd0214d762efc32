using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Storage.Estimation;

/// <summary>The exact minimum over p* and v, at a given λ, of least squares on ln y_t = v + min(0, ln p* + t ln λ − ln P_t): the paper's eq. (16).</summary>
internal sealed class LogRatioProfile(PriceSample sample) : IProfile
{
    private readonly double[] _changes = new double[sample.Count];
    private readonly double[] _sortedChanges = new double[sample.Count];
    private readonly double[] _depths = new double[sample.Count];
    private double _meanChange;

    public double Noise { get; private set; }

    /// <summary>Takes up the sample as it is now.</summary>
    public void Load()
    {
        for (var i = 0; i < _changes.Length; i++)
            _changes[i] = sample.LogPrices[i + 1] - sample.LogPrices[i];
        (_meanChange, Noise) = PriceSample.Describe(_changes);
    }

    /// <remarks>With u_t = ln w_t, θ = ln c and z_t the centred change, what v has to explain is z_t + (θ − u_t) where u_t &lt; θ, and z_t elsewhere.</remarks>
    public ProfilePoint At(double drift)
    {
        var n = _changes.Length;
        for (var i = 0; i < n; i++)
            (_depths[i], _sortedChanges[i]) = ((drift * i / n) - sample.Residuals[i], _changes[i] - _meanChange);
        Array.Sort(_depths, _sortedChanges);

        var (best, bestTheta, bestMean) = (0.0, _depths[0], 0.0);
        double sumU = 0, sumUU = 0, sumZ = 0, sumZU = 0;
        for (var k = 1; k < n; k++)
        {
            var (u, z) = (_depths[k - 1], _sortedChanges[k - 1]);
            (sumU, sumUU, sumZ, sumZU) = (sumU + u, sumUU + (u * u), sumZ + z, sumZU + (z * u));
            var theta = Math.Clamp((-sumZ / (n - k)) - ((sumZ - sumU) / k), u, _depths[k]);
            var mean = ((k * theta) - sumU) / n;
            var value = (2 * ((theta * sumZ) - sumZU)) + (k * theta * theta) - (2 * theta * sumU) + sumUU - (n * mean * mean);
            if (value < best)
                (best, bestTheta, bestMean) = (value, theta, mean);
        }

        return new ProfilePoint(best, PortableMath.Exp(bestTheta), PortableMath.Exp(_meanChange + bestMean));
    }
}
