using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Growth.Estimation;

/// <summary>The size and level of a bootstrap, and the keys of its random streams.</summary>
internal readonly record struct BootstrapRequest(int Draws, double Level, long Seed, long Replication = 0);

/// <summary>Turns each bootstrap sample into a value for each parameter, whose percentiles are its interval.</summary>
internal abstract class GrowthBootstrap(GrowthEstimate fit)
{
    /// <summary>The place of β among the parameters of either model.</summary>
    protected const int Beta = 2;

    protected GrowthEstimate Fit => fit;

    public Plan<BootstrapInterval[]> Run(string stage, BootstrapRequest request)
    {
        var (draws, level, seed, replication) = request;
        var parameters = fit.Values.Length;
        string? Draw(long draw, Span<double> values, CancellationToken cancellation)
        {
            // One start keeps the draws affordable, and the intervals' coverage is measured with one.
            var sample = Resample(JobSeed.Stream(seed, RandomPurpose.Bootstrap, replication, draw));
            if (sample.Minimise(starts: 1, cancellation) is not { } point)
                return "no convergence";
            var refit = sample.Describe(point);
            for (var parameter = 0; parameter < parameters; parameter++)
                values[parameter] = Value(parameter, refit);
            return null;
        }

        BootstrapInterval Interval(ReplicationResults results, int parameter)
        {
            double[] values = [.. Enumerable.Range(0, draws).Select(draw => results.Row(draw)[parameter])];
            return InOwnUnits(parameter, new BootstrapDraws(values).Interval(level));
        }

        var blockSize = Math.Max(1, 5000 / fit.Fitted.Length);
        return Plan.Replications(stage, draws, parameters, blockSize, () => Draw)
            .Select(results => fit.Values.Select((_, parameter) => Interval(results, parameter)).ToArray());
    }

    /// <summary>So many row numbers below a limit, drawn with replacement.</summary>
    protected static int[] DrawRows(RandomStream stream, int count, int limit)
    {
        var uniforms = new double[count];
        stream.FillUniform(uniforms);
        return Array.ConvertAll(uniforms, uniform => Math.Min((int)(uniform * limit), limit - 1));
    }

    protected abstract GrowthRegression Resample(RandomStream stream);

    /// <summary>What a refit says of a parameter, on the scale that suits it; NaN if it says nothing.</summary>
    protected abstract double Value(int parameter, GrowthEstimate refit);

    /// <summary>An interval on the scale of <see cref="Value"/>, as one of the parameter itself.</summary>
    protected abstract BootstrapInterval InOwnUnits(int parameter, BootstrapInterval interval);
}
