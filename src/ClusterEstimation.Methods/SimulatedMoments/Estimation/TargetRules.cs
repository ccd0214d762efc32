using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Methods.SimulatedMoments.Statistics;
using ClusterEstimation.Methods.SimulatedMoments.Targets;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Simulation;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>Refuses the designs with statistics, panels or published targets that cannot be fitted.</summary>
/// <param name="design">One that has <see cref="FitDesign.Targets"/>.</param>
/// <param name="prefix">Goes before the keys of the options.</param>
/// <param name="sizeKey">The setting that gives the sample's size.</param>
internal sealed class TargetRules(FitDesign design, string prefix, string sizeKey)
{
    private const long MostNumbers = 1 << 24;

    private readonly TargetDesign _targets = design.Targets!;
    private readonly MomentConditions _conditions = design.Conditions;

    public void Check()
    {
        CheckModel();
        CheckRows();
        if (_conditions.IsPublished)
            CheckPublished();
        else
            CheckCovariance();
        if (design.IsLong)
            CheckLong();
        CheckSize();
    }

    /// <summary>A gap in a regressor would be passed on to every later date of its unit.</summary>
    public static void RequireUnbrokenRegressors(Process process, Observations observations, string key)
    {
        var equations = process.Variables.Select(variable => variable.Equation).OfType<int>();
        var states = process.VariablesIn(equations).Except(process.Given);
        var feeding = PanelPlan.ShocksOf(process, states).ToHashSet();
        foreach (var variable in process.Given.Where(
            variable => feeding.Contains(process.Graph[process.Variables[variable].Equation!.Value].A)))
        {
            if (observations.Columns.Length > 0 && observations.Columns[variable].Count(double.IsNaN) is > 0 and var gaps)
            {
                throw new SettingException(
                    key, $"the regressor '{process.Variables[variable].Name}' is missing at {gaps:N0} dates within the units' spans. "
                    + "It feeds a variable that has lags, so the model cannot run through them. Fill them, "
                    + "or split those units.");
            }
        }
    }

    private SettingException Error(string key, string problem) => new(prefix + key, problem);

    private void CheckModel()
    {
        const string Where = "with statistics, panels, regressors or samples of the data's own length";
        if (_conditions.IsDetrended)
            throw Error("model", $"'detrend' cannot be used {Where}. Use hp(y, 1600), or growth rates.");
        if (_conditions.OneSidedMeans.Contains(true))
        {
            throw Error("model", $"{Where}, a mean(…) inside a series must be on both sides of its moment. Use var, sd or cov in "
                + $"{_conditions.MomentNames(j => _conditions.OneSidedMeans[j])}.");
        }

        if (design.Process.HasUnits && !_targets.Observations.IsPanel)
        {
            var advice = sizeKey == "data" ? "Name the column of units with 'data.unit'." : "Give the number of 'units'.";
            throw Error("model", $"it has units, but the sample is one series. {advice}");
        }

        if (design.Options.Draws > 0 && !design.SimulatesAllData)
            throw Error("draws", $"{Where}, the bootstrap draws from the model, which must then make all the data.");
        RequireUnbrokenRegressors(design.Process, _targets.Observations, sizeKey);
    }

    private void CheckRows()
    {
        var (data, model) = (_targets.Data, _targets.Model);
        bool IsShort(int j) => new[] { data, model }.Any(side => side.Series.Gradients[j].Count > 0 && side.RowsOf(j) < 3);
        if (_conditions.MomentNames(IsShort) is { Length: > 0 } names)
            throw new SettingException(sizeKey, $"after their lags and the gaps, under 3 rows are left for {names}.");
        if (_targets.Means.Any(side => side.RowsOf(0) == 0))
            throw new SettingException(sizeKey, "after its lags and the gaps, no row is left for a mean(…).");

        var isOptimal = design.Options.Weights.Word == Weights.Data && !design.HasModelCovariance;
        var (least, what) = (isOptimal ? design.Moments.Count + 1 : 2, _targets.Structure == Structure.Panel ? "units" : "rows");
        if (design.Rows < least && !_conditions.IsPublished)
        {
            throw new SettingException(
                sizeKey, $"the covariance of {design.Moments.Count} moments needs at least {least} {what}, and there are {design.Rows}."
                + (isOptimal ? " With fewer, set 'weights: diagonal'." : ""));
        }
    }

    private void CheckCovariance()
    {
        var covariance = design.Options.Covariance.Word;
        if (covariance is null or MomentCovariance.Independent)
            throw Error("covariance", "only published targets can be given one. With data it is influence, bootstrap or model.");
        if (covariance == MomentCovariance.Bootstrap && design.Options.Weights.Word == Weights.Model)
            throw Error("covariance", "bootstrap contradicts 'weights: model'. Give only one.");
        if (design.HasModelCovariance && _conditions.SidesDiffer)
        {
            throw Error("covariance",
                "the model's needs each moment to be the same on both sides, with no free parameter or measurement error.");
        }

        if (covariance == MomentCovariance.Bootstrap && design.IsSimulated && design.HasSecondStep)
        {
            throw Error("covariance",
                "a bootstrap of the data alone is wrong with regressors, or where a moment's two sides differ. "
                + "Use influence.");
        }
    }

    private void CheckPublished()
    {
        var (size, withErrors) = (design.Moments.Count, design.Moments.Count(moment => moment.Published!.Error is not null));
        switch (design.Options.Covariance)
        {
            case { Word: MomentCovariance.Bootstrap }:
                throw Error("covariance", "published targets have no data to resample. Use model, independent or a matrix.");
            case { Word: MomentCovariance.Independent } when withErrors < size:
                throw Error("covariance", "independent needs each target's 'se'.");
            case { Word: null, Value: { } rows }:
                DesignRules.RequirePositiveDefinite(rows, size, prefix + "covariance");
                if (_conditions.MomentNames(
                    j => Math.Abs((design.Moments[j].Published!.Error / Math.Sqrt(rows[j][j])) - 1
                        ?? 0) > 0.01) is { Length: > 0 } names)
                {
                    throw Error("covariance",
                        $"its diagonal is not the square of the 'se' of {names}. "
                        + "It is the covariance of the targets themselves.");
                }

                break;
            default:
                break;
        }

        if (design.HasModelCovariance && (!design.HasLength || design.Moments.Any(moment => moment.IsAnalytic)))
        {
            throw Error("sample_size",
                "the model's covariance needs simulated targets, "
                + "and the length of the sample that they were published for.");
        }

        if (!design.IsLong && design.IsSimulated && !design.HasLength)
            throw Error("sample_size", "is missing. Samples of the data's own length need that length.");
    }

    private void CheckLong()
    {
        var why = _targets.Terms.HasFilter(_ => true) ? "a filter"
            : _targets.Observations.IsPanel ? "a panel"
            : design.Process.Given.Count > 0 ? "regressors"
            : _conditions.UsesTime ? "equations that depend on time"
            : _conditions.SidesDiffer && design.IsSimulated ? "moments whose two sides differ"
            : null;
        if (why is not null)
        {
            throw design.Options.Samples is null
                ? Error("sample_size",
                    $"is missing. With {why}, the simulated samples must be as long as the one that the targets are from.")
                : Error("samples", $"with {why}, the simulated samples must be own-length.");
        }
    }

    private void CheckSize()
    {
        var columns = Math.Max(_targets.Terms.Data.Columns + design.Moments.Count, _targets.Terms.Model.Columns);
        if ((long)columns * _targets.Layout.Rows > MostNumbers)
        {
            throw new SettingException(
                sizeKey, $"{_targets.Layout.Rows:N0} rows times {columns} series and moments is over the limit of {MostNumbers:N0}.");
        }

        if (design.IsLong && design.Options.Ratio * design.Rows / design.Options.Lanes * columns > MostNumbers)
        {
            throw Error("ratio",
                $"a path's rows times its {columns} series may be at most {MostNumbers:N0}. Raise lanes, or lower ratio.");
        }

        var quantiles = _targets.Terms.Model.Statistics.Count(statistic => statistic.Kind == StatisticKind.Quantile);
        if (design.IsLong && design.SimulatedRows * quantiles > MostNumbers)
            throw Error("ratio", $"long paths may hold at most {MostNumbers:N0} rows for their quantiles. Lower ratio.");
        if (design.Steps > Paths.MostSteps)
            throw Error("ratio", "one simulation may take at most 1e10 steps. Lower ratio, burn or substeps.");
    }
}
