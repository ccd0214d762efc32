using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.SimulatedMoments.Language;
using ClusterEstimation.Methods.SimulatedMoments.Simulation;
using ClusterEstimation.Numerics.Algebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>All that a fit knows before it sees the numbers: the model, the options and the sample's size.</summary>
internal sealed record FitDesign(Model Model, SmeOptions Options, int SampleSize)
{
    public const int MaxSampleSize = 1_000_000;

    /// <summary>The most rows times moments that are held at once.</summary>
    public const int MostMomentValues = 1 << 24;

    public const int MostGridPoints = 100_000;

    private readonly bool _hasTrend = Model.IsDetrended || Model.UsesTime;

    /// <summary>T: every moment uses the same rows.</summary>
    public int Rows => SampleSize - Model.Window.Depth;

    public int Burn => Options.Burn ?? Model.Burn;

    public bool IsSimulated => Model.SimulatedTerms.Count > 0;

    /// <summary>With a trend, each path is as long as the data, so that it has the same dates, and the same bias when a line is removed.</summary>
    public Paths Paths => _hasTrend
        ? new((int)Math.Ceiling(Options.Ratio), Burn, SampleSize)
        : new(Options.Lanes, Burn, Model.Window.Depth + (int)Math.Ceiling(Options.Ratio * Rows / Options.Lanes));

    /// <summary>N.</summary>
    public long SimulatedRows => IsSimulated ? (long)Paths.Count * (Paths.Length - Model.Window.Depth) : 0;

    public double Tau => IsSimulated ? (double)Rows / SimulatedRows : 0;

    public double[] Start => [.. Model.Parameters.Select(parameter => Options.Start?.GetValueOrDefault(parameter.Name, parameter.Start) ?? parameter.Start)];

    public double[] Lower => [.. Model.Parameters.Select(parameter => parameter.Min)];

    public double[] Upper => [.. Model.Parameters.Select(parameter => parameter.Max)];

    /// <summary>Steps relative to max(|b|, 0.01), where a start or a range that is smaller lowers the 0.01.</summary>
    public double[] Steps(double[] point, double relative) =>
    [
        .. Model.Parameters.Zip(point, Start).Select(one =>
            relative * Math.Max(Math.Abs(one.Second), Math.Min(one.Third == 0 ? 0.01 : Math.Abs(one.Third), Math.Min(1, one.First.Max - one.First.Min) / 100))),
    ];

    /// <summary>What the design alone shows to be doubtful.</summary>
    public IEnumerable<ResultWarning> Warnings()
    {
        if (Options.Lag is { Word: null, Value: var lag } && lag > Rows / 8 && Options.Weights.Word != Weights.Model)
            yield return new(
                "long-lag", $"A lag of {lag:N0} is over an eighth of the {Rows:N0} rows. That makes the standard errors too small and J too large.");
        if (Model.UsesTime && !Model.IsDetrended)
        {
            yield return new(
                "trend-in-moments",
                "The fitted equations depend on time. The standard errors and J hold only if the moments have no trend: use growth rates, or 'detrend'.");
        }
    }

    public string Describe(double[] point) => string.Join(", ", Model.Parameters.Zip(point, (parameter, value) => $"{parameter.Name} = {value:G6}"));

    /// <param name="prefix">Goes before the keys of the options.</param>
    /// <param name="sizeKey">The setting that gives the sample's size.</param>
    public void Validate(string prefix, string sizeKey)
    {
        var (moments, parameters) = (Model.Moments.Count, Model.Parameters.Count);
        if (parameters == 0)
            throw new SettingException($"{prefix}model", "no parameter is free. Write {start, min, max} for those to estimate.");
        if (moments < parameters)
            throw new SettingException($"{prefix}model", $"it has {moments} moments for {parameters} free parameters. Add moments, or fix parameters.");
        if (Rows <= moments || SampleSize > MaxSampleSize || (long)Rows * moments > MostMomentValues)
        {
            var most = Math.Min(MaxSampleSize, MostMomentValues / moments);
            throw new SettingException(
                sizeKey, $"these moments need from {Model.Window.Depth + moments + 1:N0} to {most:N0} observations, not {SampleSize:N0}.");
        }

        if (IsSimulated && Model.VariablesIn(Model.SimulatedTerms).Length == 0)
            throw new SettingException($"{prefix}model", "no simulated moment depends on a variable. Give a known mean under 'mean'.");
        if (Options.Ratio * Rows / Options.Lanes > int.MaxValue / 2 || (IsSimulated && Paths.Steps(Model) > Paths.MostSteps))
            throw new SettingException(
                $"{prefix}ratio", "one simulation may take at most 1e10 steps, and 1e9 periods on a path. Lower ratio, burn or substeps.");
        if (Options.Lag.Word is null && Options.Lag.Value >= Rows)
            throw new SettingException($"{prefix}lag", $"must be below the {Rows:N0} rows that the moments use.");
        ValidatePoints(prefix);
        ValidateWeights($"{prefix}weights");

        var isWhole = !Model.HasMeasurementError && Model.Moments.All(moment => moment.IsAnalytic || moment.Data == moment.Model);
        if (Options.Draws > 0 && !(isWhole && Model.Variables.All(variable => variable.Equation is not null)))
            throw new SettingException($"{prefix}draws", "a parametric bootstrap needs a model of all the data, which this one leaves partly unsimulated.");
    }

    private void ValidatePoints(string prefix)
    {
        string[] names = [.. Model.Parameters.Select(parameter => parameter.Name)];
        void RequireWithinBounds(IEnumerable<(string Name, double Value)> values, string key)
        {
            foreach (var (name, value) in values)
            {
                MarkovModel.RequireParameters([name], names, key, "free parameter");
                if (Model.Parameters[Array.IndexOf(names, name)] is var (_, _, min, max) && (value < min || value > max))
                    throw new SettingException($"{key}.{name}", $"{value} is outside the parameter's bounds, {min} to {max}.");
            }
        }

        RequireWithinBounds(Options.Start?.Select(one => (one.Key, one.Value)) ?? [], $"{prefix}start");
        RequireWithinBounds(
            Options.Grid?.SelectMany(axis => new[] { (axis.Key, axis.Value.Points[0]), (axis.Key, axis.Value.Points[^1]) }) ?? [], $"{prefix}grid");
        if (Options.Grid?.Values.Aggregate(1.0, (count, axis) => count * axis.Points.Length) > MostGridPoints)
            throw new SettingException($"{prefix}grid", $"it may have at most {MostGridPoints:N0} points in all.");
    }

    private void ValidateWeights(string key)
    {
        if (Options.Weights.Word == Weights.Model && Model.SidesDiffer)
            throw new SettingException(
                key, "model weights need each moment to be the same expression on both sides, with no free parameter or measurement error.");
        if (Options.Weights is not { Word: null, Value: { } rows })
            return;

        var size = Model.Moments.Count;
        if (rows.Count != size || rows.Any(row => row.Count != size))
            throw new SettingException(key, $"a matrix needs {size} rows of {size} numbers, one for each moment.");
        var (correlations, _) = Matrices.Build.DenseOfRows(rows).Standardised();
        if (!correlations.IsFinite() || (correlations - correlations.Transpose()).InfinityNorm() > 1e-8
            || correlations.Eigen().Values[0] < Weighting.LeastEigenvalue)
            throw new SettingException(key, "the matrix must be symmetric and positive definite.");
    }
}
