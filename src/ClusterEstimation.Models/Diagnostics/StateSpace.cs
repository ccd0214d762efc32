using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Summaries;

namespace ClusterEstimation.Models.Diagnostics;

/// <summary>A transition with its states measured from their stationary means, in stationary standard deviations.</summary>
internal sealed class StateSpace
{
    private const int Settling = 500;
    private const int Measuring = 2000;
    private const double Gap = 1e-7;
    private const double LeastShrinkage = 1e-9;
    private const int MostDiscreteValues = 64;

    private readonly double[] _means;
    private readonly double[] _deviations;
    private readonly double[] _settled;
    private readonly bool[] _isDiscrete;

    public StateSpace(Transition transition, RandomStream stream)
    {
        Transition = transition;
        _settled = transition.Initial;
        _means = new double[Size];
        var squares = new double[Size];
        var seen = Array.ConvertAll(_means, _ => new HashSet<double>());
        foreach (var (step, shocks) in transition.Shocks(Settling + Measuring, stream).Index())
        {
            transition.Step(_settled, shocks);
            for (var i = 0; step >= Settling && i < Size; i++)
            {
                var surprise = _settled[i] - _means[i];
                _means[i] += surprise / (step - Settling + 1);
                squares[i] += surprise * (_settled[i] - _means[i]);
                seen[i].Add(_settled[i]);
            }
        }

        _isDiscrete = Array.ConvertAll(seen, values => values.Count is > 1 and <= MostDiscreteValues);
        _deviations = [.. squares.Zip(_means, (sum, mean) => Scale(Math.Sqrt(sum / Measuring), mean))];
    }

    public Transition Transition { get; }

    public int Size => Transition.Size;

    public double[] At(double[] standardised) =>
        [.. standardised.Select((x, i) => _means[i] + (x * _deviations[i]))];

    /// <summary>The standardised state that lies so far along one axis.</summary>
    public double[] Along(int axis, double distance) =>
        [.. Enumerable.Range(0, Size).Select(i => i == axis ? distance : 0)];

    public double Distance(double[] state, double[]? from = null)
    {
        var sum = 0.0;
        for (var i = 0; i < Size; i++)
        {
            var difference = (state[i] - (from ?? _means)[i]) / _deviations[i];
            sum += difference * difference;
        }

        return Math.Sqrt(sum);
    }

    /// <summary>The mean log growth, per step, of a small gap between two paths with the same shocks.</summary>
    /// <remarks>
    /// Duffie and Singleton's (1990) condition (4.6) needs it to be below 0. A gap that closes altogether counts as
    /// shrinking to 1e-9 of its size, which is all that doubles can show, and is opened again.
    /// Where states may jump, a discrete one gets no gap: it would be a value that the state never takes.
    /// </remarks>
    public double Exponent(double[][] shocks, bool mayJump, CancellationToken cancellation)
    {
        double[] firstGaps =
            [.. _deviations.Select((deviation, i) => mayJump && _isDiscrete[i] ? 0 : Gap * deviation / Math.Sqrt(Size))];
        if (Array.TrueForAll(firstGaps, gap => gap == 0))
            return PortableMath.Log(LeastShrinkage);

        double[] path = [.. _settled], other = [.. _settled];
        double sum = 0, distance = 0;
        foreach (var row in shocks)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var i = 0; i < Size; i++)
            {
                var gap = distance > 0 ? (other[i] - path[i]) * Gap / distance : firstGaps[i];
                other[i] = path[i] + gap;
            }

            var before = Distance(other, path);
            distance = Distance(Transition.Step(other, row), Transition.Step(path, row));
            sum += PortableMath.Log(Math.Max(distance / before, LeastShrinkage));
        }

        return sum / shocks.Length;
    }

    /// <summary>The logarithm of the largest first autocorrelation of a state that moves.</summary>
    public double Persistence(double[][] shocks)
    {
        double[] state = [.. _settled];
        var path = Array.ConvertAll(shocks, row => (double[])Transition.Step(state, row).Clone());
        var correlations = Enumerable.Range(0, Size)
            .Select(i => Autocorrelation.First(Array.ConvertAll(path, one => one[i])));
        return PortableMath.Log(correlations.Where(correlation => correlation > 0).DefaultIfEmpty().Max());
    }

    /// <summary>The square of the largest factor by which one step stretches a small gap at a state.</summary>
    public double SquaredSlope(double[] state, double[] shocks)
    {
        var next = Transition.Step([.. state], shocks);
        var columns = new double[Size][];
        for (var j = 0; j < Size; j++)
        {
            double[] moved = [.. state];
            moved[j] += Gap * _deviations[j];
            columns[j] = Transition.Step(moved, shocks);
            for (var i = 0; i < Size; i++)
                moved[i] = (moved[i] - next[i]) / (Gap * _deviations[i]);
        }

        var slopes = Matrices.Build.DenseOfColumnArrays(columns);
        var norm = Size == 1 ? columns[0][0] : slopes.IsFinite() ? slopes.L2Norm() : double.NaN;
        return norm * norm;
    }

    /// <summary>A state that hardly moves still needs a unit.</summary>
    private static double Scale(double deviation, double mean)
    {
        var least = 1e-6 * Math.Abs(mean);
        return deviation > least ? deviation : Math.Max(least, 1e-6);
    }
}
