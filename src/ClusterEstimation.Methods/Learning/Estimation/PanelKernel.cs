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

/// <summary>
/// All the work on a panel that is done at vector speed. A lane is a value of γ, so the width changes no number. One thread uses it at a time.
/// </summary>
internal abstract class PanelKernel
{
    public const int GridPoints = 32;

    /// <summary>The most values of γ that <see cref="ProjectAndKeep"/> takes.</summary>
    public const int MostAtOnce = 8;

    /// <summary>z, with the effects removed.</summary>
    public abstract double[] Demeaned { get; }

    public static PanelKernel For(PanelShape shape, LearningRule rule, int? bits = null) => LaneWidth.At(bits ?? LaneWidth.Bits, new Factory(shape, rule));

    public abstract void LoadSeries(double[] y, double[]? x);

    public abstract void LoadExpectations(double[] z);

    /// <summary>The forecasts as they are, by cell.</summary>
    public abstract void Forecasts(double gamma, Span<double> forecasts);

    public abstract Projection[] Project(ReadOnlySpan<double> gammas, CancellationToken cancellation);

    /// <summary>Keeps the demeaned forecasts for <see cref="Beliefs"/>.</summary>
    public abstract Projection[] ProjectAndKeep(ReadOnlySpan<double> gammas, CancellationToken cancellation);

    /// <summary>Those of the last <see cref="ProjectAndKeep"/>, for one of its values.</summary>
    public abstract void Beliefs(int which, Span<double> beliefs);

    /// <summary>Keeps what <see cref="SupF"/> needs for these bootstraps.</summary>
    public abstract Projection[] ProjectGrid(double[] gammas, IReadOnlyList<SupFBootstrap> bootstraps, CancellationToken cancellation);

    /// <summary>Consecutive draws of the largest statistic on the grid, at most <see cref="SignTiles.MostDraws"/>. Draw 0 is the data.</summary>
    public abstract void SupF(SupFBootstrap bootstrap, RandomStream first, Span<double> statistics, CancellationToken cancellation);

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
    private readonly AlignedLanes<TLane> _byCohort = new(shape.Births.Length);
    private AlignedLanes<TLane>[]? _grid;
    private Projection[] _onGrid = [];
    private SignTiles? _tiles;
    private WildTerms<TLane>? _terms;
    private WildBootstrap<TLane>? _wild;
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
        _sweep.Start(TLane.Of(gamma));
        FillAll(_recent[0].Span, CancellationToken.None);
        Beliefs(0, forecasts);
    }

    public override Projection[] Project(ReadOnlySpan<double> gammas, CancellationToken cancellation) => Project(gammas, null, null, cancellation);

    public override Projection[] ProjectAndKeep(ReadOnlySpan<double> gammas, CancellationToken cancellation) => Project(gammas, _recent, null, cancellation);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Beliefs(int which, Span<double> beliefs)
    {
        var numbers = _recent[which / TLane.Count].Numbers[(which % TLane.Count)..];
        for (var cell = 0; cell < beliefs.Length; cell++)
            beliefs[cell] = numbers[cell * TLane.Count];
    }

    public override Projection[] ProjectGrid(double[] gammas, IReadOnlyList<SupFBootstrap> bootstraps, CancellationToken cancellation)
    {
        var planes = bootstraps.Contains(SupFBootstrap.ClusterWild) ? _grid ??= Planes(GridPoints, shape) : null;
        var terms = bootstraps.Contains(SupFBootstrap.Wild) ? _terms ??= new(shape, Demeaned) : null;
        terms?.Start();
        _onGrid = Project(gammas, planes, terms, cancellation);
        terms?.Finish(_onGrid);
        return _onGrid;
    }

    public override void SupF(SupFBootstrap bootstrap, RandomStream first, Span<double> statistics, CancellationToken cancellation)
    {
        _tiles ??= new SignTiles(shape);
        if (bootstrap == SupFBootstrap.ClusterWild)
            (_clustered ??= new(shape, rule.Effects, _tiles, Demeaned, _grid!)).Draw(first, _onGrid, statistics, cancellation);
        else
            (_wild ??= new(shape, rule.Effects, _tiles, Demeaned, _terms!)).Draw(first, statistics, cancellation);
    }

    private static AlignedLanes<TLane>[] Planes(int gammas, PanelShape shape) =>
        [.. Enumerable.Range(0, gammas / TLane.Count).Select(_ => new AlignedLanes<TLane>(shape.Count))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Projection[] Project(ReadOnlySpan<double> gammas, AlignedLanes<TLane>[]? planes, WildTerms<TLane>? terms, CancellationToken cancellation)
    {
        var projections = new Projection[gammas.Length];
        Span<double> lanes = stackalloc double[TLane.Count];
        for (var first = 0; first < gammas.Length; first += TLane.Count)
        {
            for (var lane = 0; lane < lanes.Length; lane++)
                lanes[lane] = gammas[Math.Min(first + lane, gammas.Length - 1)];
            _sweep.Start(MemoryMarshal.Cast<double, TLane>(lanes)[0]);
            var plane = planes is null ? [] : planes[first / TLane.Count].Span;
            var (cross, squares) = rule.Effects == Effects.Time
                ? WithinPeriods(plane, terms, first, cancellation)
                : WithinCohorts(plane.IsEmpty ? _recent[0].Span : plane, terms, first, cancellation);
            for (var lane = 0; lane < Math.Min(TLane.Count, gammas.Length - first); lane++)
                projections[first + lane] = new Projection(lanes[lane], cross[lane], squares[lane]);
        }

        return projections;
    }

    /// <summary>Writes the demeaned forecasts too, unless the plane is empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (TLane Cross, TLane Squares) WithinPeriods(Span<TLane> plane, WildTerms<TLane>? terms, int point, CancellationToken cancellation)
    {
        TLane cross = TLane.Of(0), squares = cross;
        for (var period = 0; period < shape.Periods.Length; period++)
        {
            var (first, count) = (shape.Starts[period], shape.Starts[period + 1] - shape.Starts[period]);
            var beliefs = plane.IsEmpty ? _byCohort.Span[..count] : plane.Slice(first, count);

            // Relative to the first, forecasts that are all alike give exactly zero. The period's z add up to zero.
            var sums = _sweep.Next(beliefs, isRelative: true, Demeaned, cancellation);
            TLane mean = sums.Sum / TLane.Of(count), own = sums.Squares - (mean * sums.Sum);
            (cross, squares) = (cross + sums.Cross, squares + own);
            terms?.Keep(period, point, beliefs, mean, own);
            foreach (ref var belief in plane.IsEmpty ? [] : beliefs)
                belief -= mean;
        }

        return (cross, squares);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (TLane Cross, TLane Squares) WithinCohorts(Span<TLane> beliefs, WildTerms<TLane>? terms, int point, CancellationToken cancellation)
    {
        FillAll(beliefs, cancellation);
        var means = _byCohort.Span;
        means.Clear();
        for (var cell = 0; cell < beliefs.Length; cell++)
            means[shape.CohortOf[cell]] += beliefs[cell];
        for (var cohort = 0; cohort < means.Length; cohort++)
            means[cohort] /= TLane.Of(shape.CellsOfCohort[cohort].Length);
        TLane cross = TLane.Of(0), squares = cross;
        for (var cell = 0; cell < beliefs.Length; cell++)
        {
            var a = beliefs[cell] -= means[shape.CohortOf[cell]];
            (cross, squares) = (TLane.MultiplyAdd(a, TLane.Of(Demeaned[cell]), cross), TLane.MultiplyAdd(a, a, squares));
        }

        for (var period = 0; period < shape.Periods.Length; period++)
            terms?.Keep(period, point, beliefs[shape.Starts[period]..shape.Starts[period + 1]], mean: TLane.Of(0), squares);
        return (cross, squares);
    }

    private void FillAll(Span<TLane> plane, CancellationToken cancellation)
    {
        for (var period = 0; period < shape.Periods.Length; period++)
            _sweep.Next(plane[shape.Starts[period]..shape.Starts[period + 1]], isRelative: false, Demeaned, cancellation);
    }
}
