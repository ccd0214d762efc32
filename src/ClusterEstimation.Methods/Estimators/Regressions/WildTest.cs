using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>
/// The restricted wild bootstrap of one hypothesis after least squares, with no refit (Roodman, MacKinnon, Nielsen and
/// Webb 2019). Its statistics lack CR1's factor, which is the same in the sample and in every draw.
/// </summary>
/// <remarks>
/// In an orthonormal basis Q, the restrictions are orthonormal rows C, and the sample misses them by the gaps δ.
/// Group g's restricted score is then e + D δ, where e = Qg′ug and D = Qg′Qg C′.
/// </remarks>
internal sealed class WildTest<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>A draw that is this near the sample's statistic ties with it, and a tie counts against rejection.</summary>
    public const double Tie = 1e-10;

    private readonly LaneMatrix<TLane> _scores;
    private readonly LaneMatrix<TLane>[] _slopes;

    /// <summary>The reported standard error of the first gap.</summary>
    private readonly TLane _error;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public WildTest(Estimates<TLane> estimates, Restriction restriction)
    {
        var (fit, workspace) = (estimates.Fit, estimates.Covariance.Workspace);
        var matrix = restriction.Matrix(workspace);
        var written = matrix.Times(fit.Contrasts);
        var standardising = written.Gram().Cholesky(tolerance: 0, out _).InverseOfLower();
        var gaps = restriction.Gaps(estimates).TimesTransposed(standardising);
        (Tail, Contrasts) = (restriction.Tail, standardising.Times(written));
        _error = standardising[0, 0] * TLane.Sqrt(matrix.Times(estimates.Covariance).SymmetricProduct(matrix)[0, 0]);

        _scores = fit.GroupScores;
        RestrictedScores = _scores.Copy();
        _slopes = new LaneMatrix<TLane>[restriction.Count];
        for (var i = 0; i < _slopes.Length; i++)
        {
            _slopes[i] = fit.Moments?.Times(Contrasts.Row(i))
                ?? fit.Sample.Rows.WildGroups.Products(fit.Sample.Basis, Contrasts.RowsFrom(i, 1).Times(fit.Sample.Basis).Row(0));
            RestrictedScores.Add(_slopes[i], gaps[0, i]);
        }

        Observed = Standardised(gaps, Contrasts.Times(_scores));
    }

    /// <summary>The sample's t-ratio, or with several restrictions its Wald statistic.</summary>
    public TLane Observed { get; }

    public Tail Tail { get; }

    /// <summary>A draw is extreme unless its statistic, turned so that larger is more extreme, is below this.</summary>
    public TLane Threshold => Oriented(Observed) - (TLane.Abs(Observed) * TLane.Of(Tie));

    /// <summary>C.</summary>
    public LaneMatrix<TLane> Contrasts { get; }

    /// <summary>A column for each group.</summary>
    public LaneMatrix<TLane> RestrictedScores { get; }

    /// <summary>The first restriction's column of each group's D.</summary>
    public LaneMatrix<TLane> Slopes => _slopes[0];

    /// <summary>How many of some draws are at least as extreme as the sample.</summary>
    /// <param name="weights">A row for each draw. The work is done in its workspace.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TLane CountExtreme(LaneMatrix<TLane> weights)
    {
        using var borrowed = weights.Workspace.Borrow();
        var statistics = _slopes.Length == 1 ? Ratios(weights) : WaldStatistics(weights);
        var (threshold, count) = (Threshold, TLane.Of(0));
        for (var draw = 0; draw < weights.Rows; draw++)
        {
            var sign = SignIfConstant(weights.Row(draw));
            var statistic = TLane.Select(TLane.Equal(sign, TLane.Of(0)), statistics[0, draw], sign * Observed);
            count += Masks.Not(TLane.Less(Oriented(statistic), threshold)) & TLane.Of(1);
        }

        return count;
    }

    /// <summary>For one restriction, a row for each draw with the numbers of its <see cref="WildCurve"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteCurves(LaneMatrix<TLane> weights, LaneMatrix<TLane> curves)
    {
        using var borrowed = weights.Workspace.Borrow();
        var (atEstimate, perGap) = (weights.TimesTransposed(_scores), weights.TimesTransposed(_slopes[0]));
        var (first, second) = (Scores(weights, _scores, atEstimate, 0), Scores(weights, _slopes[0], perGap, 0));
        var (intercepts, slopes) = (atEstimate.TimesTransposed(Contrasts), perGap.TimesTransposed(Contrasts));

        // Curves are in the reported t-ratio, which has the factor that this variance lacks.
        var variance = In(weights.Workspace, Contrasts).Times(_scores).Squares();
        for (var draw = 0; draw < weights.Rows; draw++)
        {
            var sign = SignIfConstant(weights.Row(draw));
            var varies = TLane.Equal(sign, TLane.Of(0));
            var curve = curves.Row(draw);
            curve[0] = varies & (intercepts[draw, 0] / _error);
            curve[1] = TLane.Select(varies, slopes[draw, 0], sign);
            curve[2] = TLane.Select(varies, first.Squares(draw) / variance, TLane.Of(1));
            curve[3] = varies & (InnerProducts<TLane>.Dot(first.Row(draw), second.Row(draw)) * _error / variance);
            curve[4] = varies & (second.Squares(draw) * _error * _error / variance);
        }
    }

    /// <summary>
    /// The sign of weights that are all the same, and otherwise 0. Such a draw gives back the sample's statistic, which
    /// rounding would hide far from the estimate.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane SignIfConstant(ReadOnlySpan<TLane> weights)
    {
        var isConstant = Masks.All<TLane>();
        for (var group = 1; group < weights.Length; group++)
        {
            isConstant &= TLane.Equal(weights[group], weights[0]);
            if (group % 8 == 0 && !Masks.Any(isConstant))
                break;
        }

        return isConstant & ((weights[0] & TLane.Of(-0.0)) | TLane.Of(1));
    }

    private static TLane Standardised(LaneMatrix<TLane> gaps, LaneMatrix<TLane> scores)
    {
        var ratios = gaps.TimesTransposed(scores.Gram().Cholesky(tolerance: 0, out _).InverseOfLower());
        return ratios.Columns == 1 ? ratios[0, 0] : ratios.Squares();
    }

    /// <summary>A copy in a thread's own workspace, since threads share this test.</summary>
    private static LaneMatrix<TLane> In(Workspace<TLane> workspace, LaneMatrix<TLane> matrix)
    {
        var copy = workspace.Take(matrix.Rows, matrix.Columns);
        matrix.CopyTo(copy);
        return copy;
    }

    /// <summary>Larger is more extreme.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLane Oriented(TLane statistic) =>
        Tail == Tail.TwoSided ? TLane.Abs(statistic) : Tail == Tail.Upper ? statistic : TLane.Of(0) - statistic;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LaneMatrix<TLane> Ratios(LaneMatrix<TLane> weights)
    {
        var moves = weights.TimesTransposed(RestrictedScores);
        var scores = Scores(weights, RestrictedScores, moves, 0);
        var ratios = In(weights.Workspace, Contrasts).TimesTransposed(moves);
        for (var draw = 0; draw < weights.Rows; draw++)
            ratios[0, draw] /= TLane.Sqrt(scores.Squares(draw));
        return ratios;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LaneMatrix<TLane> WaldStatistics(LaneMatrix<TLane> weights)
    {
        var moves = weights.TimesTransposed(RestrictedScores);
        var (gaps, statistics) = (moves.TimesTransposed(Contrasts), weights.Workspace.Take(1, weights.Rows));
        LaneMatrix<TLane>[] scores = [.. _slopes.Select((_, i) => Scores(weights, RestrictedScores, moves, i))];
        for (var draw = 0; draw < weights.Rows; draw++)
        {
            using var borrowed = weights.Workspace.Borrow();
            var own = weights.Workspace.Take(scores.Length, weights.Columns);
            for (var i = 0; i < scores.Length; i++)
                scores[i].Row(draw).CopyTo(own.Row(i));
            statistics[0, draw] = Standardised(gaps.RowsFrom(draw, 1), own);
        }

        return statistics;
    }

    /// <summary>One restriction's score in each draw and group: the weighted score, less what the refit takes back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LaneMatrix<TLane> Scores(LaneMatrix<TLane> weights, LaneMatrix<TLane> unweighted, LaneMatrix<TLane> moves, int restriction)
    {
        var own = In(weights.Workspace, Contrasts.RowsFrom(restriction, 1)).Times(unweighted).Row(0);
        var scores = moves.Times(_slopes[restriction]);
        for (var draw = 0; draw < weights.Rows; draw++)
        {
            Span<TLane> weight = weights.Row(draw), score = scores.Row(draw);
            for (var group = 0; group < score.Length; group++)
                score[group] = (own[group] * weight[group]) - score[group];
        }

        return scores;
    }
}
