using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Inference;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>All that a fit knows before it sees the numbers: the model, the options and the sample's size.</summary>
internal sealed record FitDesign(MomentConditions Conditions, SmeOptions Options, int SampleSize)
{
    public const int MaxSampleSize = 1_000_000;

    /// <summary>The most rows times moments that are held at once.</summary>
    public const int MostMomentValues = 1 << 24;

    public const int MostGridPoints = 100_000;

    private readonly bool _hasTrend = Conditions.IsDetrended || Conditions.UsesTime;

    public Process Process => Conditions.Process;

    /// <summary>The free ones.</summary>
    public IReadOnlyList<Parameter> Parameters => Process.Parameters;

    public IReadOnlyList<Moment> Moments => Conditions.Moments;

    /// <summary>T: every moment uses the same rows.</summary>
    public int Rows => SampleSize - Conditions.Window.Depth;

    public int Burn => Options.Burn ?? Process.Burn;

    public bool IsSimulated => Conditions.SimulatedTerms.Count > 0;

    /// <summary>With a trend, each path is as long as the data, so that it has the same dates, and the same bias when a line is removed.</summary>
    public Paths Paths => _hasTrend
        ? new((int)Math.Ceiling(Options.Ratio), Burn, SampleSize)
        : new(Options.Lanes, Burn, Conditions.Window.Depth + (int)Math.Ceiling(Options.Ratio * Rows / Options.Lanes));

    /// <summary>N.</summary>
    public long SimulatedRows => IsSimulated ? (long)Paths.Count * (Paths.Length - Conditions.Window.Depth) : 0;

    public double Tau => IsSimulated ? (double)Rows / SimulatedRows : 0;

    public double[] Start => [.. Parameters.Select(parameter => Options.Start?.GetValueOrDefault(parameter.Name, parameter.Start) ?? parameter.Start)];

    public double[] Lower => [.. Parameters.Select(parameter => parameter.Min)];

    public double[] Upper => [.. Parameters.Select(parameter => parameter.Max)];

    /// <summary>What stands for the size of a parameter near zero: 0.01, unless its start or its range is small.</summary>
    public IEnumerable<double> StepFloors => Parameters.Zip(Start, (parameter, start) =>
        Math.Min(start == 0 ? 0.01 : Math.Abs(start), Math.Min(1, parameter.Max - parameter.Min) / 100));

    /// <summary>Whether the model can make samples like the data, as a parametric bootstrap needs.</summary>
    public bool SimulatesAllData => !Conditions.HasMeasurementError
        && Moments.All(moment => moment.IsAnalytic || moment.Data == moment.Model)
        && Process.Variables.All(variable => variable.Equation is not null);

    /// <summary>What the design alone shows to be doubtful.</summary>
    public IEnumerable<ResultWarning> Warnings()
    {
        if (Options.Lag is { Word: null, Value: var lag } && lag > Rows / 8 && Options.Weights.Word != Weights.Model)
            yield return new(
                "long-lag", $"A lag of {lag:N0} is over an eighth of the {Rows:N0} rows. That makes the standard errors too small and J too large.");
        if (Conditions.UsesTime && !Conditions.IsDetrended)
        {
            yield return new(
                "trend-in-moments",
                "The fitted equations depend on time. The standard errors and J hold only if the moments have no trend: use growth rates, or 'detrend'.");
        }
    }

    public string Describe(double[] point) => string.Join(", ", Parameters.Zip(point, (parameter, value) => $"{parameter.Name} = {value:G6}"));

    /// <param name="prefix">Goes before the keys of the options.</param>
    /// <param name="sizeKey">The setting that gives the sample's size.</param>
    public void Validate(string prefix, string sizeKey)
    {
        var (moments, parameters) = (Moments.Count, Parameters.Count);
        if (parameters == 0)
            throw new SettingException($"{prefix}model", "no parameter is free. Write {start, min, max} for those to estimate.");
        if (moments < parameters)
            throw new SettingException($"{prefix}model", $"it has {moments} moments for {parameters} free parameters. Add moments, or fix parameters.");
        if (Rows <= moments || SampleSize > MaxSampleSize || (long)Rows * moments > MostMomentValues)
        {
            var most = Math.Min(MaxSampleSize, MostMomentValues / moments);
            throw new SettingException(
                sizeKey, $"these moments need from {Conditions.Window.Depth + moments + 1:N0} to {most:N0} observations, not {SampleSize:N0}.");
        }

        if (IsSimulated && Conditions.SimulatedVariables.Length == 0)
            throw new SettingException($"{prefix}model", "no simulated moment depends on a variable. Give a known mean under 'mean'.");
        if (Options.Ratio * Rows / Options.Lanes > int.MaxValue / 2 || (IsSimulated && Paths.Steps(Process) > Paths.MostSteps))
            throw new SettingException(
                $"{prefix}ratio", "one simulation may take at most 1e10 steps, and 1e9 periods on a path. Lower ratio, burn or substeps.");
        if (Options.Lag.Word is null && Options.Lag.Value >= Rows)
            throw new SettingException($"{prefix}lag", $"must be below the {Rows:N0} rows that the moments use.");
        ValidatePoints(prefix);
        ValidateWeights($"{prefix}weights");
    }

    private void ValidatePoints(string prefix)
    {
        string[] names = [.. Parameters.Select(parameter => parameter.Name)];
        void RequireWithinBounds(IEnumerable<(string Name, double Value)> values, string key)
        {
            foreach (var (name, value) in values)
            {
                MarkovModel.RequireParameters([name], names, key, "free parameter");
                if (Parameters[Array.IndexOf(names, name)] is var (_, _, min, max) && (value < min || value > max))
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
        if (Options.Weights.Word == Weights.Model && Conditions.SidesDiffer)
            throw new SettingException(
                key, "model weights need each moment to be the same expression on both sides, with no free parameter or measurement error.");
        if (Options.Weights is not { Word: null, Value: { } rows })
            return;

        var size = Moments.Count;
        if (rows.Count != size || rows.Any(row => row.Count != size))
            throw new SettingException(key, $"a matrix needs {size} rows of {size} numbers, one for each moment.");
        var (correlations, _) = Matrices.Build.DenseOfRows(rows).Standardised();
        if (!correlations.IsFinite() || (correlations - correlations.Transpose()).InfinityNorm() > 1e-8
            || correlations.Eigen().Values[0] < OptimalWeights.LeastEigenvalue)
            throw new SettingException(key, "the matrix must be symmetric and positive definite.");
    }
}
