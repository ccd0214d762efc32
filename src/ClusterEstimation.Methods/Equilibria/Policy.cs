using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.Equilibria;

/// <summary>The stock chosen at each level of resources: linear between the points of a grid, and in proportion to resources below it.</summary>
internal sealed class Policy
{
    private const double LargeEulerError = 1e-4;

    private readonly SavingModel _model;
    private readonly double[] _resources;
    private readonly double[] _stocks;
    private readonly double[] _slopes;

    // The grid is nearly even in the root of z − z₀, so that root finds a segment at or just below the right one.
    private readonly int[] _segments;
    private readonly double _cellsPerRoot;

    public Policy(SavingModel model, double[] resources, double[] stocks, double eulerError)
    {
        (_model, _resources, _stocks, EulerError) = (model, resources, stocks, eulerError);
        _slopes = [.. Enumerable.Range(0, stocks.Length - 1).Select(i => (stocks[i + 1] - stocks[i]) / (resources[i + 1] - resources[i]))];
        _segments = new int[(4 * stocks.Length) + 1];
        _cellsPerRoot = (_segments.Length - 1) / Math.Sqrt(resources[^1] - resources[0]);
        for (var (cell, segment) = (0, 0); cell < _segments.Length; cell++)
        {
            while (segment < _slopes.Length - 1 && Cell(resources[segment + 1]) < cell)
                segment++;
            _segments[cell] = segment;
        }
    }

    /// <summary>The largest relative error of the Euler equation between grid points, over the stocks that a long path visits.</summary>
    public double EulerError { get; }

    /// <summary>p*: the price above which nothing is saved.</summary>
    public double Threshold => _model.Price(_resources[0] - _stocks[0]);

    public IEnumerable<ResultWarning> Warnings => EulerError <= LargeEulerError
        ? []
        : [new("large-euler-error", $"The solution misses its Euler equation by up to {100 * EulerError:G2}%, which may bias what is estimated from it.")];

    /// <summary>Solves the model on one worker.</summary>
    public static Plan<Policy> Of(SavingModel model) => Plan.Shared("solving", model.Key, cancellation =>
    {
        var policy = EndogenousGrid.Solve(model, cancellation);
        return [policy.EulerError, .. policy._resources, .. policy._stocks];
    }).Select(numbers => new Policy(model, numbers[1..(model.GridPoints + 1)], numbers[(model.GridPoints + 1)..], numbers[0]));

    /// <summary>Follows the policy through these harvests, from the model's first stock. False if the path leaves the grid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Simulate(ReadOnlySpan<double> harvests, Span<double> consumption, Span<double> stocks)
    {
        var stock = _model.FirstStock;
        for (var t = 0; t < harvests.Length; t++)
        {
            var resources = _model.Resources(stock, harvests[t]);
            if (!(resources <= _resources[^1]) || (resources < _resources[0] && _stocks[0] > 0))
                return false;
            stocks[t] = stock = Stock(resources);
            consumption[t] = resources - stock;
        }

        return true;
    }

    public Policy WithEulerErrorOver(double leastStock, double mostStock)
    {
        double PriceAt(double resources) => _model.Price(resources - Stock(Math.Min(resources, _resources[^1])));
        var errors =
            from i in Enumerable.Range(0, _slopes.Length)
            where _stocks[i + 1] >= leastStock && _stocks[i] <= mostStock
            let resources = (_resources[i] + _resources[i + 1]) / 2
            let stock = Stock(resources)
            let expected = Shocks.Nodes.Select(_model.Harvest).Average(h => _model.Return(stock, h) * PriceAt(_model.Resources(stock, h)))
            select Math.Abs((expected / PriceAt(resources)) - 1);
        return new Policy(_model, _resources, _stocks, errors.Max());
    }

    private int Cell(double resources) => (int)(Math.Sqrt(resources - _resources[0]) * _cellsPerRoot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Stock(double resources)
    {
        if (resources <= _resources[0])
            return _stocks[0] == 0 ? 0 : _stocks[0] * resources / _resources[0];
        var segment = _segments[Cell(resources)];
        while (_resources[segment + 1] < resources)
            segment++;
        return _stocks[segment] + (_slopes[segment] * (resources - _resources[segment]));
    }
}
