using System.Runtime.InteropServices;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Methods.SimulatedMoments.Statistics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Targets;

/// <summary>The targets in a sample of data, and their influences. One thread uses it at a time, for sample after sample.</summary>
internal sealed class ObservedTargets(MomentConditions conditions, TargetDesign design)
{
    private readonly SampleStatistics<Lane64>[] _means = [.. design.Means.Select(side => new SampleStatistics<Lane64>(side))];
    private readonly bool _hasParameters = conditions.DataSideHasParameters;
    private readonly double[] _targets = new double[conditions.Moments.Count];
    private SampleInfluences<Lane64>? _influences;
    private double[][]? _kept;
    private bool _isKnown;

    public SampleStatistics<Lane64> Sample { get; } = new(design.Data);

    /// <summary>The observed variables on the layout's rows.</summary>
    public double[][] Columns { get; private set; } = [];

    /// <summary>The value of each <c>mean(…)</c> that stands inside a series.</summary>
    public double[] Means { get; } = new double[conditions.Means.Count];

    public void Load(double[][] columns)
    {
        (Columns, _isKnown) = (columns, false);
        for (var k = 0; k < Means.Length; k++)
        {
            var values = new double[design.Terms.Process.Graph.Count];
            design.Terms.Process.Hoist([], Means.AsSpan(0, k), values);
            Compute(_means[k], values);
            Means[k] = _means[k].Values[0].Value;
        }
    }

    /// <summary>The next call may overwrite them.</summary>
    /// <param name="values">The terms that do not vary.</param>
    public double[] Targets(double[] values)
    {
        if (!_isKnown || _hasParameters)
        {
            Compute(Sample, values);
            for (var j = 0; j < _targets.Length; j++)
                _targets[j] = Sample.Values[j].Value;
            _isKnown = true;
        }

        return _targets;
    }

    /// <summary>For each target, that of each of the layout's rows. The next call overwrites them.</summary>
    /// <exception cref="JobFailedException">A target is not finite.</exception>
    public double[][] Influences(double[] values)
    {
        var targets = Targets(values);
        var found = (_influences ??= new(Sample)).Compute(values);
        var influences = _kept ??= Array.ConvertAll(targets, _ => new double[Sample.Side.Layout.Rows]);
        for (var j = 0; j < targets.Length; j++)
        {
            MemoryMarshal.Cast<Lane64, double>(found.Row(j)).CopyTo(influences[j]);
            if (!double.IsFinite(targets[j] + influences[j][Sample.Side.Sums.GroupOf[0].Rows[0]]))
            {
                throw new JobFailedException(
                    $"The moment {Wording.Quote(conditions.Moments[j].Name)} does not exist in the data. "
                    + "Look for a logarithm, "
                    + "root or quotient, for a series that is constant, or for collinear regressors.")
                {
                    Cause = "a moment of the data is not finite",
                };
            }
        }

        return influences;
    }

    private void Compute(SampleStatistics<Lane64> sample, double[] values)
    {
        var variables = sample.Side.Series.Variables;
        for (var i = 0; i < variables.Length; i++)
            MemoryMarshal.Cast<double, Lane64>(Columns[variables[i]]).CopyTo(sample.Columns.Variables.Row(i));
        sample.Sum(values);
        sample.Finish(values);
    }
}
