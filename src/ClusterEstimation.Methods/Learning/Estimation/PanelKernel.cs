using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Methods.Learning.Bootstraps;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Learning.Estimation;

/// <summary>a′z and a′a at one γ, with the effects removed from both.</summary>
internal readonly record struct Projection(double Gamma, double Cross, double Squares)
{
    /// <summary>z′z − Q*(γ); 0 where all cohorts forecast alike.</summary>
    public double Explained => Squares > 0 ? Cross * Cross / Squares : 0;
}

/// <summary>All the work on a panel that is done at vector speed. A lane is a value of γ, so the width changes no number. One thread uses it at a time.</summary>
internal abstract class PanelKernel
{
    public const int GridPoints = 32;

    /// <summary>The most values of γ that <see cref="Project"/> takes.</summary>
    public const int MostAtOnce = 8;

    /// <summary>z, with the effects removed.</summary>
    public abstract double[] Demeaned { get; }

    public static PanelKernel For(PanelShape shape, LearningRule rule, int? bits = null) => LaneWidth.At(bits ?? LaneWidth.Bits, new Factory(shape, rule));

    public abstract void LoadSeries(double[] y, double[]? x);

    public abstract void LoadExpectations(double[] z);

    /// <summary>The forecasts as they are, by cell.</summary>
    public abstract void Forecasts(double gamma, Span<double> forecasts);

    /// <summary>Keeps the demeaned forecasts for <see cref="Beliefs"/>.</summary>
    public abstract Projection[] Project(ReadOnlySpan<double> gammas, CancellationToken cancellation);

    /// <summary>Those of the last <see cref="Project"/>, for one of its values.</summary>
    public abstract void Beliefs(int which, Span<double> beliefs);

    /// <summary>Keeps the demeaned forecasts for <see cref="SupF"/>.</summary>
    public abstract Projection[] ProjectGrid(double[] gammas, CancellationToken cancellation);

    /// <summary>Consecutive draws of the largest statistic on the grid, at most <see cref="SignTiles.MostDraws"/>. Draw 0 is the data.</summary>
    public abstract void SupF(bool isClustered, RandomStream first, Span<double> statistics, CancellationToken cancellation);

    private sealed record Factory(PanelShape Shape, LearningRule Rule) : ILaneWork<PanelKernel>
    {
        public PanelKernel With<TLane>()
            where TLane : unmanaged, ILane<TLane> => new PanelKernel<TLane>(Shape, Rule);
    }
}

internal sealed class PanelKernel<TLane>(PanelShape shape, LearningRule rule) : PanelKernel
    where TLane : unmanaged, ILane<TLane>
{
    private readonly BeliefSweep<TLane> _sweep = new(shape, rule);
    private readonly AlignedLanes<TLane>[] _recent = Planes(MostAtOnce, shape);
    private readonly AlignedLanes<TLane> _cohortMeans = new(shape.Births.Length);
    private AlignedLanes<TLane>[]? _grid;
    private Projection[] _onGrid = [];
    private SignedSums<TLane>? _signed;
    private ClusterBootstrap<TLane>? _clustered;

    public override double[] Demeaned { get; } = new double[shape.Count];

    public override void LoadSeries(double[] y, double[]? x) => _sweep.Load(y, x);

    public override void LoadExpectations(double[] z)
    {
        z.CopyTo(Demeaned, 0);
        shape.Demean(Demeaned, rule.Effects);
    }

    public override void Forecasts(double gamma, Span<double> forecasts)
    {
        _sweep.Fill(TLane.Of(gamma), _recent[0].Span, CancellationToken.None);
        Beliefs(0, forecasts);
    }

    public override Projection[] Project(ReadOnlySpan<double> gammas, CancellationToken cancellation) => Project(gammas, _recent, cancellation);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Beliefs(int which, Span<double> beliefs)
    {
        var numbers = _recent[which / TLane.Count].Numbers[(which % TLane.Count)..];
        for (var cell = 0; cell < beliefs.Length; cell++)
            beliefs[cell] = numbers[cell * TLane.Count];
    }

    public override Projection[] ProjectGrid(double[] gammas, CancellationToken cancellation) =>
        _onGrid = Project(gammas, _grid ??= Planes(GridPoints, shape), cancellation);

    public override void SupF(bool isClustered, RandomStream first, Span<double> statistics, CancellationToken cancellation)
    {
        _signed ??= new SignedSums<TLane>(new SignTiles(shape), _grid!, Demeaned);
        if (isClustered)
            (_clustered ??= new(shape, rule.Effects, _signed)).Draw(first, _onGrid, statistics, cancellation);
        else
            WildBootstrap.Draw(shape, rule.Effects, _signed, first, _onGrid, statistics, cancellation);
    }

    private static AlignedLanes<TLane>[] Planes(int gammas, PanelShape shape) =>
        [.. Enumerable.Range(0, gammas / TLane.Count).Select(_ => new AlignedLanes<TLane>(shape.Count))];

    /// <summary>Two sums at a time, so that neither waits for the last addition.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static (TLane Cross, TLane Squares) CentreAndProject(Span<TLane> beliefs, ReadOnlySpan<double> z, bool centres)
    {
        z = z[..beliefs.Length];

        // Sums are taken about the first, so that forecasts that are all alike become exactly zero.
        TLane origin = centres ? beliefs[0] : TLane.Of(0), even = TLane.Of(0), odd = even, cross = even, oddCross = even, squares = even, oddSquares = even;
        var first = beliefs.Length % 2;
        for (var i = first; centres && i + 1 < beliefs.Length; i += 2)
            (even, odd) = (even + (beliefs[i] - origin), odd + (beliefs[i + 1] - origin));
        var mean = origin + ((even + odd) / TLane.Of(beliefs.Length));
        if (first == 1)
            (cross, squares) = ((beliefs[0] -= mean) * TLane.Of(z[0]), beliefs[0] * beliefs[0]);
        for (var i = first; i + 1 < beliefs.Length; i += 2)
        {
            TLane a = beliefs[i] -= mean, b = beliefs[i + 1] -= mean;
            (cross, oddCross) = (TLane.MultiplyAdd(a, TLane.Of(z[i]), cross), TLane.MultiplyAdd(b, TLane.Of(z[i + 1]), oddCross));
            (squares, oddSquares) = (TLane.MultiplyAdd(a, a, squares), TLane.MultiplyAdd(b, b, oddSquares));
        }

        return (cross + oddCross, squares + oddSquares);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Projection[] Project(ReadOnlySpan<double> gammas, AlignedLanes<TLane>[] planes, CancellationToken cancellation)
    {
        var projections = new Projection[gammas.Length];
        Span<double> lanes = stackalloc double[TLane.Count];
        for (var first = 0; first < gammas.Length; first += TLane.Count)
        {
            for (var lane = 0; lane < lanes.Length; lane++)
                lanes[lane] = gammas[Math.Min(first + lane, gammas.Length - 1)];
            var plane = planes[first / TLane.Count].Span;
            _sweep.Fill(MemoryMarshal.Cast<double, TLane>(lanes)[0], plane, cancellation);
            if (rule.Effects == Effects.Cohort)
                RemoveCohortMeans(plane);

            TLane cross = TLane.Of(0), squares = cross;
            for (var period = 0; period < shape.Periods.Length; period++)
            {
                var cells = shape.Starts[period]..shape.Starts[period + 1];
                var sums = CentreAndProject(plane[cells], Demeaned.AsSpan(cells), centres: rule.Effects == Effects.Time);
                (cross, squares) = (cross + sums.Cross, squares + sums.Squares);
            }

            for (var lane = 0; lane < Math.Min(TLane.Count, gammas.Length - first); lane++)
                projections[first + lane] = new Projection(lanes[lane], cross[lane], squares[lane]);
        }

        return projections;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RemoveCohortMeans(Span<TLane> beliefs)
    {
        var means = _cohortMeans.Span;
        means.Clear();
        for (var cell = 0; cell < beliefs.Length; cell++)
            means[shape.CohortOf[cell]] += beliefs[cell];
        for (var cohort = 0; cohort < means.Length; cohort++)
            means[cohort] /= TLane.Of(shape.CellsOfCohort[cohort].Length);
        for (var cell = 0; cell < beliefs.Length; cell++)
            beliefs[cell] -= means[shape.CohortOf[cell]];
    }
}
