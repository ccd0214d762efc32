using ClusterEstimation.Jobs;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Inference;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>Refuses a design that cannot be fitted.</summary>
/// <param name="design">The fit.</param>
/// <param name="prefix">Goes before the keys of the options.</param>
/// <param name="sizeKey">The setting that gives the sample's size.</param>
internal sealed class DesignRules(FitDesign design, string prefix, string sizeKey)
{
    public void Check()
    {
        var (moments, parameters) = (design.Moments.Count, design.Parameters.Count);
        if (moments < Math.Max(1, parameters))
        {
            throw new SettingException($"{prefix}model",
                $"it has {moments} moments for {parameters} free parameters. Add moments, or fix parameters.");
        }

        if (design.Targets is null)
            CheckPlainMeans();
        else
            new TargetRules(design, prefix, sizeKey).Check();
        if (design.Options.Lag.Word is null && design.Options.Lag.Value >= design.Rows)
            throw new SettingException($"{prefix}lag", $"must be below the {design.Rows:N0} rows that the moments use.");
        CheckPoints();
        CheckWeights($"{prefix}weights");
    }

    private void CheckPlainMeans()
    {
        var (moments, rows, size) = (design.Moments.Count, design.Rows, design.SampleSize);
        if (rows <= moments || size > FitDesign.MaxSampleSize || (long)rows * moments > FitDesign.MostMomentValues)
        {
            var (least, most) = (size - rows + moments + 1, Math.Min(FitDesign.MaxSampleSize, FitDesign.MostMomentValues / moments));
            throw new SettingException(sizeKey, $"these moments need from {least:N0} to {most:N0} observations, not {size:N0}.");
        }

        if (design.IsSimulated && design.Conditions.SimulatedVariables.Length == 0)
            throw new SettingException($"{prefix}model", "no simulated moment depends on a variable. Give a known mean under 'mean'.");
        if (design.Options.Ratio * rows / design.Options.Lanes > int.MaxValue / 2 || design.Steps > Paths.MostSteps)
        {
            throw new SettingException(
                $"{prefix}ratio",
                "one simulation may take at most 1e10 steps, and 1e9 periods on a path. Lower ratio, burn or substeps.");
        }
    }

    private void CheckPoints()
    {
        string[] names = [.. design.Parameters.Select(parameter => parameter.Name)];
        void RequireWithinBounds(IEnumerable<(string Name, double Value)> values, string key)
        {
            foreach (var (name, value) in values)
            {
                MarkovModel.RequireParameters([name], names, key, "free parameter");
                if (design.Parameters[Array.IndexOf(names, name)] is var (_, _, min, max) && (value < min || value > max))
                    throw new SettingException($"{key}.{name}", $"{value} is outside the parameter's bounds, {min} to {max}.");
            }
        }

        RequireWithinBounds(design.Options.Start?.Select(one => (one.Key, one.Value)) ?? [], $"{prefix}start");
        RequireWithinBounds(
            design.Options.Grid?.SelectMany(axis =>
                new[] { (axis.Key, axis.Value.Points[0]), (axis.Key, axis.Value.Points[^1]) }) ?? [], $"{prefix}grid");
        if (design.Options.Grid?.Values.Aggregate(1.0, (count, axis) => count * axis.Points.Length) > FitDesign.MostGridPoints)
            throw new SettingException($"{prefix}grid", $"it may have at most {FitDesign.MostGridPoints:N0} points in all.");
    }

    private void CheckWeights(string key)
    {
        if (design.Options.Weights.Word == Weights.Model && design.Conditions.SidesDiffer)
            throw new SettingException(
                key, "model weights need each moment to be the same expression on both sides, with no free parameter or measurement error.");
        if (design.Options.Weights is { Word: null, Value: { } rows })
            RequirePositiveDefinite(rows, design.Moments.Count, key);
    }

    public static void RequirePositiveDefinite(IReadOnlyList<IReadOnlyList<double>> rows, int size, string key)
    {
        if (rows.Count != size || rows.Any(row => row.Count != size))
            throw new SettingException(key, $"a matrix needs {size} rows of {size} numbers, one for each moment.");
        var (correlations, _) = Matrices.Build.DenseOfRows(rows).Standardised();
        if (!correlations.IsFinite() || (correlations - correlations.Transpose()).InfinityNorm() > 1e-8
            || correlations.Eigen().Values[0] < OptimalWeights.LeastEigenvalue)
            throw new SettingException(key, "the matrix must be symmetric and positive definite.");
    }
}
