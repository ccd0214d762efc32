using System.Runtime.InteropServices;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Methods.Regression.Formulas;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Regression.Fitting;

/// <summary>The wild bootstrap of a fit, as a stage of draws that a cluster shares out.</summary>
/// <remarks>Each worker fits the equation for itself, since its scores can be as large as the data.</remarks>
internal sealed class DataBootstrap(DataEquation equation, TableData data, Procedure procedure, long seed)
{
    private const long MostScores = 1L << 27;

    /// <summary>That each coefficient is zero, and then the user's tests, as the rows of the table have them.</summary>
    private readonly Restriction[] _restrictions =
    [
        .. equation.Formula.Regressors.Select((_, i) => Restriction.OnOne(i, equation.Formula.Regressors.Count, 0)),
        .. equation.Specification.Tests.Select(test => test.Restriction),
    ];

    private readonly Lock _fitting = new();
    private WildTest<Lane64>[]? _tests;

    private Specification Specification => equation.Specification;

    /// <summary>Replaces this procedure's p-values and intervals in the result of the fit.</summary>
    public Plan<Result> Complete(Result result)
    {
        var groups = (int)(result.Values.GetValueOrDefault(FitResult.Clusters).Number ?? result.Values["n"].Number!);
        var weights = new WildWeights(procedure.Errors, groups, Specification.Draws, seed);
        var width = _restrictions.Sum(Width);
        if ((long)weights.Draws * width > RowStage.MaxValues)
            throw new JobFailedException($"With so many coefficients and tests, draws may be at most {RowStage.MaxValues / width:N0}.");

        var blockSize = (int)Math.Clamp(1e6 / ((double)groups * width * equation.Formula.Regressors.Count), 1, 1000);
        return Plan.Replications("bootstrap", weights.Draws, width, blockSize, () => CreateKernel(weights))
            .Select(draws => WithDraws(result, draws, weights));
    }

    /// <summary>One restriction gives its curve. Several give 1 if the draw is as extreme as the sample.</summary>
    private static int Width(Restriction restriction) => restriction.Count == 1 ? WildCurve.Width : 1;

    private ReplicationKernel CreateKernel(WildWeights weights)
    {
        var workspace = new Workspace<Lane64>();
        return (draw, outputs, cancellation) =>
        {
            workspace.Clear();
            var (drawn, curve) = (weights.Take(workspace, first: 0, (int)draw, count: 1), workspace.Take(1, WildCurve.Width));
            foreach (var (test, restriction) in Tests(cancellation).Zip(_restrictions))
            {
                if (restriction.Count == 1)
                    test.WriteCurves(drawn, curve);
                else
                    curve[0, 0] = test.CountExtreme(drawn);
                MemoryMarshal.Cast<Lane64, double>(curve.Row(0)[..Width(restriction)]).CopyTo(outputs);
                outputs = outputs[Width(restriction)..];
            }

            return null;
        };
    }

    private WildTest<Lane64>[] Tests(CancellationToken cancellation)
    {
        lock (_fitting)
            return _tests ??= Fit(cancellation);
    }

    private WildTest<Lane64>[] Fit(CancellationToken cancellation)
    {
        var estimates = new DataSample(equation, data, cancellation).Equation.Estimate(procedure);
        var scores = (long)estimates.Fit.Coefficients.Columns * estimates.Fit.Sample.Rows.WildGroups.Count * _restrictions.Sum(one => 2 + one.Count);
        return scores <= MostScores
            ? Array.ConvertAll(_restrictions, restriction => new WildTest<Lane64>(estimates, restriction))
            : throw new JobFailedException(
                $"{procedure.Label} would hold {scores:N0} scores, and the limit is {MostScores:N0}. "
                + "With so many clusters or rows, cr1 or hc1 does as well.");
    }

    private Result WithDraws(Result result, ReplicationResults draws, WildWeights weights)
    {
        var rows = EstimateRow.Read(result.Table(EstimatesTable.Name), procedure.Label);
        var first = rows.FindIndex(row => row.Estimator == procedure.Label);
        for (int i = 0, start = 0; i < _restrictions.Length; start += Width(_restrictions[i++]))
        {
            var (restriction, row, width) =
                (_restrictions[i], rows[first + i] with { Distribution = "bootstrap" }, Width(_restrictions[i]));
            var numbers = new double[weights.Draws * width];
            for (var draw = 0; draw < weights.Draws; draw++)
                draws.Row(draw).Slice(start, width).CopyTo(numbers.AsSpan(draw * width));

            var curve = new WildCurve(numbers, weights);
            rows[first + i] = restriction.Count > 1 ? row with { PValue = weights.PValue(Lane64.Of(numbers.Sum())).Value }
                : i >= equation.Formula.Regressors.Count ? row with { PValue = curve.PValue(row.Estimate, restriction.Tail) }
                : row with { PValue = curve.PValue(row.Estimate / row.Error), Interval = curve.Interval(row.Estimate, row.Error, Specification.Size) };
        }

        var own = rows.GetRange(first, _restrictions.Length);
        return result with
        {
            Findings = [.. result.Findings, Finding(result, weights)],
            Values = new OrderedDictionary<string, Datum>(result.Values) { [FitResult.ValueName(Specification, procedure, "draws")] = weights.Draws },
            Tables = [EstimateRow.Tabulate(rows), .. result.Tables.Skip(1)],
            Warnings = [.. result.Warnings, .. Warnings(own, weights)],
        };
    }

    private string Finding(Result result, WildWeights weights) =>
        $"{procedure.Label} has p-values and intervals from {(weights.IsListed ? "all " : "")}{weights.Draws:N0} draws "
        + "of the restricted wild bootstrap. Its standard errors and statistics are those of "
        + $"{(result.Values.ContainsKey(FitResult.Clusters) ? "cr1" : "hc1")}.";

    private IEnumerable<ResultWarning> Warnings(List<EstimateRow> rows, WildWeights weights)
    {
        string[] open = [.. rows.Where(row => double.IsInfinity(row.Interval.Upper - row.Interval.Lower)).Select(row => row.Parameter)];
        if (open.Length > 0)
        {
            yield return new(
                "unbounded-interval",
                $"{procedure.Label} never rejects on one side or both for {Words.And(open)}, "
                + "so those ends are left empty.");
        }

        var reach = 2 * Significance.ErrorOfShare(Specification.Size, weights.Draws);
        string[] close = [.. rows.Where(row => !weights.IsListed && Math.Abs(row.PValue - Specification.Size) < reach)
            .Select(row => row.Parameter)];
        if (close.Length > 0)
        {
            yield return new(
                "close-verdict",
                $"The p-value of {Words.And(close)} is within simulation error of {Specification.Size}, so another "
                + "seed could change the verdict. Raise draws.");
        }
    }
}
