using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>
/// The simulated moments estimator on sample after sample: its free parameters, and then the J test if it has one.
/// </summary>
/// <param name="design">The fit.</param>
/// <param name="columns">For each variable that it observes, the column of a sample that holds it.</param>
internal sealed class SmeEstimator(FitDesign design, int[] columns) : IEstimator<SampleList>
{
    /// <summary>No parameter can have this name.</summary>
    private const string Test = "j-test";

    public string Name => "sme";

    public IReadOnlyList<Reported> Quantities
    {
        get
        {
            var outputs = Outputs.EstimateAndError | (design.Options.Draws > 0 ? Outputs.Interval : Outputs.None);
            List<Reported> quantities = [.. design.Parameters.Select(parameter => new Reported(parameter.Name, outputs))];
            if (design.Moments.Count > design.Parameters.Count)
                quantities.Add(new Reported(Test, Outputs.PValue));
            return quantities;
        }
    }

    public IEstimatorKernel<SampleList> CreateKernel(long seed) => new Kernel(design, columns, seed);

    private sealed class Kernel(FitDesign design, int[] columns, long seed) : IEstimatorKernel<SampleList>
    {
        private readonly SampleFit _fitter = new(design);
        private readonly QuickFit? _quick = QuickFit.Suits(design) ? new(design, new TargetGaps(design)) : null;
        private readonly BootstrapSampler? _sampler = design.Options.Draws > 0 ? new(design) : null;

        public void Estimate(SampleList samples, ReadOnlySpan<EstimatorOutputs> outputs, CancellationToken cancellation)
        {
            var batch = new double[][]?[outputs.Length];
            for (var i = 0; i < batch.Length; i++)
                batch[i] = samples[i] is { } sample ? Array.ConvertAll(columns, column => sample.Columns[column]) : null;
            _quick?.Load(batch);
            for (var i = 0; i < batch.Length; i++)
            {
                if (batch[i] is not { } observed)
                    continue;
                var shocks = JobSeed.Stream(seed, RandomPurpose.Shocks, samples.ReplicationOf(i));
                if (design.Parameters.Count == 0)
                    Test(observed, shocks, outputs[i], cancellation);
                else if (_quick?.Run(i, shocks, cancellation) == true)
                    Write(_quick, outputs[i]);
                else
                    Estimate(observed, shocks, outputs[i], cancellation);
            }
        }

        public void Dispose()
        {
        }

        private void Write(QuickFit fit, EstimatorOutputs outputs)
        {
            for (var i = 0; i < fit.Point.Length; i++)
                outputs.Estimate(i, fit.Point[i], fit.Errors[i]);
            if (design.Moments.Count - fit.Point.Length is > 0 and var freedom)
                outputs.PValue(fit.Point.Length, Significance.ChiSquaredPValue(fit.J, freedom));
        }

        private void Test(double[][] sample, RandomStream shocks, EstimatorOutputs outputs, CancellationToken cancellation)
        {
            try
            {
                outputs.PValue(0, ModelTest.Of(design, _fitter.Gaps.Load(sample, shocks), cancellation).PValue);
            }
            catch (JobFailedException failure) when (failure.Cause is not null)
            {
                outputs.Fail(failure.Cause);
            }
        }

        private void Estimate(
            double[][] sample, RandomStream shocks, EstimatorOutputs outputs, CancellationToken cancellation)
        {
            var (fit, cause) = _fitter.Run(sample, shocks, start: null, cancellation);
            if (cause is not null)
                outputs.Fail(cause);
            if (fit is not var (estimate, inference))
                return;

            // With a cause, the estimates stand but their errors and test do not.
            foreach (var (i, value) in estimate.Point.Index())
                outputs.Estimate(i, value, cause is null ? inference.Errors[i] : double.NaN);
            if (cause is not null)
                return;

            var bootstrap = _sampler is null
                ? null
                : SmeBootstrap.Run(design, estimate, inference, () => _sampler.Load(sample, estimate, shocks))
                    .RunInline(cancellation);
            for (var i = 0; bootstrap is not null && i < estimate.Point.Length; i++)
            {
                var (lower, upper, _, _) = bootstrap.Interval(i);
                outputs.Interval(i, lower, upper);
            }

            if (inference.Freedom > 0)
                outputs.PValue(estimate.Point.Length, bootstrap?.PValue ?? inference.PValue);
        }
    }
}
