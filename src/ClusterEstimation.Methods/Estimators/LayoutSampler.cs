using System.Runtime.InteropServices;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Estimators;

/// <summary>Draws the observed variables of a process that has units, regressors or a drawn start.</summary>
/// <param name="process">The equations.</param>
/// <param name="layout">The rows.</param>
/// <param name="burn">Dates to discard before each unit's first.</param>
/// <param name="seed">The job's.</param>
internal sealed class LayoutSampler(Process process, Layout layout, int burn, long seed) : ISampler<SampleList>
{
    private readonly CopyRunner<Lane64> _runner = new(
        new CopyPlan(process, layout, [.. Enumerable.Range(0, process.ObservedCount)], burn), reused: 0,
        new Workspace<Lane64>().Take(process.ObservedCount, layout.Rows));

    private double[]? _values;

    public int Capacity => 1;

    /// <summary>Whether a sample's table names its units.</summary>
    public bool IsPanel { get; init; }

    /// <summary>The observed variables, of which only the regressors are read. Where one has a gap, so has the sample.</summary>
    public double[][] Observed { get; init; } = [];

    public SampleList Draw(long firstReplication, int count, CancellationToken cancellation)
    {
        var samples = new Sample?[count];
        for (var i = 0; i < count; i++)
        {
            var shocks = JobSeed.Stream(seed, RandomPurpose.Data, firstReplication + i);
            var columns = Draw(_values ??= process.Hoisted(process.Start), shocks, Observed, cancellation);
            bool IsSound(int row) => Array.TrueForAll(columns, column => double.IsFinite(column[row])) || NeedsAGap(row);
            if (Enumerable.Range(0, layout.Rows).All(IsSound))
                samples[i] = new Sample(process.Observed, columns) { Panel = IsPanel ? layout : null };
        }

        return new SampleList(firstReplication, samples, ProcessSampler.Explodes);
    }

    /// <summary>One sample at any parameters. It may not be finite.</summary>
    public double[][] Draw(double[] values, RandomStream shocks, double[][] observed, CancellationToken cancellation)
    {
        _runner.Shocks.Use(shocks, observed);
        _runner.Run(values, firstCopy: 0, cancellation);
        return [.. Enumerable.Range(0, _runner.Sample.Rows)
            .Select(variable => MemoryMarshal.Cast<Lane64, double>(_runner.Sample.Row(variable)).ToArray())];
    }

    public void Dispose()
    {
    }

    private bool NeedsAGap(int row) => process.Given.Any(
        variable => Observed[variable].AsSpan(Math.Max(0, row - _runner.History)..(row + 1)).Contains(double.NaN));
}
