using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Targets;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>What the reader of a fit with statistics, a panel, regressors or published targets must know.</summary>
internal sealed class TargetChecks(
    FitDesign design, TargetGaps gaps, double[] point, RandomStream shocks, CancellationToken cancellation)
{
    /// <summary>Each moment's rows, and its error in the data alone.</summary>
    public const string TableName = "data_moments";

    private const int FewClusters = 30;

    /// <summary>Of the targets' correlations, where one is all but a combination of the others.</summary>
    private const double LeastEigenvalue = 1e-3;

    /// <summary>For a comparison of two simulations that differ in one thing.</summary>
    private const int FewCopies = 8;

    private readonly TargetDesign _targets = design.Targets!;
    private readonly Matrix<double> _ofData = gaps.DataCovariance(point, cancellation).Covariance;

    public static Plan<Result> Of(FitDesign design, Func<IGaps> loaded, double[] point, RandomStream shocks) => Remarks.When(
        design.Targets is not null, "targets", cancellation =>
            new TargetChecks(design, (TargetGaps)loaded(), point, shocks, cancellation).Describe());

    private double ErrorOf(int moment) => Math.Sqrt(_ofData[moment, moment] / design.Rows);

    private Result Describe()
    {
        var table = new Table(TableName, "moment", "rows", "se");
        foreach (var (j, moment) in design.Moments.Index().Where(_ => gaps.Data is not null))
            table.Add(moment.Name, _targets.Data.RowsOf(j), ErrorOf(j).OrMissing());
        var plan = design.IsSimulated ? _targets.PlanOf(design.ModelSide, design.Burn) : null;
        return new Result
        {
            Findings = plan is { Memory: null } && !design.IsLong ? [StartOfCopies()] : [],
            Tables = table.RowCount == 0 ? [] : [table],
            Warnings = [.. gaps.Data is null ? OfPublished() : OfData(gaps.Data), .. OfSample(), .. plan is null ? [] : OfStart(plan)],
        };
    }

    private string StartOfCopies() =>
        $"Each simulated {(_targets.Observations.IsPanel ? "unit" : "sample")} starts from the model's initial values, "
        + $"with {(design.Burn == 0 ? "no burn-in" : $"a burn-in of {design.Burn:N0}")}. "
        + "Small-sample bias is removed only if the data began in the same way.";

    private IEnumerable<ResultWarning> OfData(ObservedTargets data)
    {
        var (values, vectors) = _ofData.IsFinite() ? _ofData.Standardised().Correlations.Eigen() : ([1], _ofData);
        if (values[0] < LeastEigenvalue && design.Options.Weights.Word is Weights.Data or Weights.Model
            && design.Moments.Count > design.Parameters.Count)
        {
            yield return new(
                "redundant-moments",
                "The standard errors and J test are unreliable, because one of these moments is nearly a combination "
                + $"of the others: {Weighting.Involved(design.Moments.Select(one => one.Name), vectors.Column(0))}. "
                + "Optimal weights then lean on a tiny difference between them. "
                + "Drop one.");
        }

        if (design.HasModelCovariance)
            yield break;
        if (_targets.Terms.HasFilter(filter => filter.Smoothing is not null) && _targets.Structure == Structure.Series)
        {
            yield return new(
                "filtered-errors",
                "After the HP filter, standard errors from the data are too small, often by 15 to 25%, "
                + "and J rejects too often. "
                + "'covariance: model' allows for the filter.");
        }

        var tied = TiedQuantiles(data);
        if (design.Options.Covariance.Word == MomentCovariance.Influence
            && design.Conditions.MomentNames(j => _targets.Terms.Data.Gradients[j].Keys.Any(tied.Contains)) is { Length: > 0 } names)
        {
            yield return new(
                "discrete-quantile",
                $"The quantile in {names} has no valid standard error, because many rows are tied at its value. It "
                + "also hardly responds to the parameters. Match the share of rows below a value, as in mean(y <= 2).");
        }
    }

    /// <summary>The leaves of the quantiles on which over 2% of the rows lie.</summary>
    private HashSet<int> TiedQuantiles(ObservedTargets data)
    {
        data.Targets(gaps.Hoisted(point));
        bool IsTied(int statistic)
        {
            var numbers = new double[data.Sample.Side.Sums.GroupOf[statistic].Rows.Length];
            data.Sample.Gather(statistic, lane: 0, numbers);
            Array.Sort(numbers);
            var at = numbers[(int)Math.Round(_targets.Terms.Data.Statistics[statistic].Probability * (numbers.Length - 1))];
            return numbers.Count(at) > Math.Max(2, 0.02 * numbers.Length);
        }

        return [.. data.Sample.Values.Quantiles.Where(IsTied).Select(statistic => _targets.Terms.Data.Leaves[statistic])];
    }

    private IEnumerable<ResultWarning> OfPublished()
    {
        if (design.Uncertainty == Uncertainty.None)
        {
            var weights = design.Moments.Count > design.Parameters.Count && design.Options.Weights.Word is not null
                ? " All have the same weight, so the estimates depend on their units."
                : "";
            yield return new(
                "no-errors",
                $"The targets have no 'se', so there are no standard errors, intervals or tests.{weights}");
        }
        else if (design.Uncertainty == Uncertainty.WorstCase)
        {
            yield return new(
                "worst-case-errors",
                "The targets' correlations are unknown, so each standard error is the largest that any correlations "
                + "would give, and there is no J test. If you know them, give 'covariance' as a matrix, or as "
                + "independent.");
        }

        if (!design.IsSimulated || design.HasModelCovariance)
            yield break;

        // The errors assume that a simulation of the data's length is as noisy as the targets are said to be.
        var other = design.CreateGaps().Load([], shocks with { Draw = 1 << 25 });
        var change = other.At(point, cancellation) - gaps.At(point, cancellation);
        if (design.Conditions.MomentNames(j =>
            Math.Abs(change[j]) > Math.Max(4 * Math.Sqrt(2 * design.Tau), 0.5) * ErrorOf(j)) is { Length: > 0 } noisy)
        {
            yield return new(
                "simulation-noise",
                $"With another seed the model's {noisy} would move by more than the standard errors allow for. Raise "
                + "ratio.");
        }
    }

    private IEnumerable<ResultWarning> OfSample()
    {
        var (observations, process) = (_targets.Observations, design.Process);
        var isClustered = _targets.Structure == Structure.Panel && gaps.Data is not null && !design.HasModelCovariance;
        if (isClustered && design.Rows < FewClusters)
        {
            yield return new(
                "few-clusters",
                $"With {design.Rows} units, clustered standard errors are too small and J rejects too often. "
                + "Use 'covariance: model'.");
        }

        if (isClustered && process.Spans.Contains(ShockSpan.Time))
        {
            yield return new(
                "common-shocks",
                "Units share a shock at each date, so they are not independent, "
                + "and standard errors clustered by unit are too small. Use 'covariance: model'.");
        }

        if (observations.RowsDropped > 0)
        {
            yield return new(
                "rows-dropped",
                $"{observations.RowsDropped:N0} rows of the file have no unit, no period or no value, and were left out.");
        }

        if (_targets.IsUneven)
        {
            yield return new(
                "assumes-random-gaps",
                "The panel is unbalanced, and the estimates hold only if its entries, exits and gaps do not depend on "
                + "the outcomes. Each simulated copy has the same ones."
                + (design is { IsSimulated: true, HasSecondStep: false } && (design.Options.Burn is not null || process.HasOwnBurn)
                    ? " If a moment's mean changes with a unit's age, the standard errors and the J test's p-value are "
                      + "too large: compare 'covariance: model'."
                    : ""));
        }

        if (process.Given.Count > 0 && design.IsSimulated)
        {
            yield return new(
                "assumes-exogenous",
                "The estimates assume strictly exogenous regressors, because every simulated copy has the data's "
                + $"{Words.And([.. process.Given.Select(variable => process.Variables[variable].Name)])}. "
                + "That is right only for regressors that are independent of the shocks at all dates.");
        }
    }

    /// <summary>Shocks are keyed by date, so a longer burn-in changes nothing in a model that forgets its start.</summary>
    private IEnumerable<ResultWarning> OfStart(CopyPlan plan)
    {
        if (plan.Memory is not null || design.Options.Burn is not null || design.Process.HasOwnBurn || design.Burn == 0)
            yield break;
        double[] After(int burn)
        {
            var (simulated, targets) = ((design with { Options = design.Options with { Burn = burn } })
                .Simulating(design.ModelSide, reused: 0), new double[design.Moments.Count]);
            simulated.Use(shocks, gaps.Data?.Columns ?? []);
            simulated.Average(gaps.Hoisted(point), FewCopies, targets, cancellation);
            return targets;
        }

        var (usual, longer) = (After(design.Burn), After(2 * design.Burn));
        if (design.Conditions.MomentNames(j => !(Math.Abs(longer[j] - usual[j]) <= 0.1 * ErrorOf(j))) is { Length: > 0 } names)
        {
            yield return new(
                "start-not-forgotten",
                $"After the default burn-in of {design.Burn} dates, the model's {names} still depend on its start. "
                + "For a random walk from "
                + "its initial value, set 'burn: 0'. For a persistent series, raise burn, "
                + "or draw the start under 'initial'.");
        }
    }
}
