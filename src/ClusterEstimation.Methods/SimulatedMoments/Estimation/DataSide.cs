using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>A sample's own moments, g(data, b).</summary>
internal sealed class DataSide(MomentConditions conditions)
{
    /// <summary>The relative change in the data that stands for rounding.</summary>
    private const double Rounding = 1e-14;

    private readonly Process _process = conditions.Process;
    private readonly DataProgram _moments = new(conditions.Process, conditions.DataTerms, conditions.Window);

    private readonly DataProgram[] _means =
    [
        .. from term in conditions.Means
           select new DataProgram(conditions.Process, [term], Window.Of(conditions.Process.Graph, [term])),
    ];

    private readonly bool _hasParameters = conditions.DataSideHasParameters;
    private readonly bool[] _jumps = [.. conditions.DataTerms.Select(term => conditions.Process.Graph.HasJumps(term))];
    private double[]? _fixedMoments;

    /// <summary>The observed variables, less any trend.</summary>
    public double[][] Columns { get; private set; } = [];

    /// <summary>The value of each <c>mean(…)</c>.</summary>
    public double[] Means { get; } = new double[conditions.Means.Count];

    /// <summary>Null unless the rows are a bootstrap's.</summary>
    public Resampling? Resampling { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] ColumnMeans(double[] rows, int width)
    {
        var sums = new double[width];
        for (var row = 0; row < rows.Length; row += width)
        {
            for (var column = 0; column < width; column++)
                sums[column] += rows[row + column];
        }

        return Array.ConvertAll(sums, sum => sum / (rows.Length / width));
    }

    public void Load(double[][] columns, Resampling? resampling = null)
    {
        (Columns, Resampling, _fixedMoments) = ([.. columns], resampling, null);
        int[] detrended = [.. conditions.Detrended.Order()];
        foreach (var (i, line) in detrended.Zip(TrendLine.Of(conditions, Array.ConvertAll(detrended, i => columns[i]))))
            Columns[i] = line.RemovedFrom(columns[i]);
        Compute(Means, from: 0);
    }

    /// <summary>The means with one moved, and the later ones, which may use it, computed again.</summary>
    public double[] MeansWith(int moved, double by)
    {
        double[] means = [.. Means];
        means[moved] += by;
        Compute(means, moved + 1);
        return means;
    }

    /// <summary>What a mean is the mean of, less the mean, and the date of the first.</summary>
    public (double[] Deviations, int FirstDate) Deviations(int mean, double[] values) =>
        (Array.ConvertAll(_means[mean].Rows(Columns, values), value => value - Means[mean]), Window.Of(_process.Graph, [conditions.Means[mean]]).Lags);

    public double[] Rows(double[] values, double[][]? columns = null)
    {
        var rows = _moments.Rows(columns ?? Columns, values);
        return Resampling?.Apply(rows) ?? rows;
    }

    public double[] Moments(double[] values) =>
        _hasParameters ? ColumnMeans(Rows(values), conditions.Moments.Count) : _fixedMoments ??= ColumnMeans(Rows(values), conditions.Moments.Count);

    /// <summary>The rows, once it is known that every moment is finite and varies by more than rounding.</summary>
    /// <exception cref="JobFailedException">One is not, or does not.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] CheckedRows(double[] values)
    {
        var (rows, width) = (Rows(values), conditions.Moments.Count);
        if (Array.FindIndex(rows, value => !double.IsFinite(value * value)) is var bad and >= 0)
        {
            var (name, row) = (Wording.Quote(conditions.Moments[bad % width].Name), (bad / width) + conditions.Window.Lags + 1);
            throw new JobFailedException($"The moment {name} is {rows[bad]} at observation {row:N0} of the data. Look for a logarithm, root or quotient.")
            {
                Cause = "a moment of the data is not finite",
            };
        }

        var shaken = Rows(values, [.. Columns.Select((column, i) => Shaken(column, i))]);
        var (spread, noise) = (new double[width], new double[width]);
        for (var row = 0; row < rows.Length; row += width)
        {
            for (var j = 0; j < width; j++)
                (spread[j], noise[j]) = (spread[j] + Math.Abs(rows[row + j] - rows[j]), noise[j] + Math.Abs(shaken[row + j] - rows[row + j]));
        }

        var constant = conditions.MomentNames(j => spread[j] <= (_jumps[j] ? 0 : 100 * noise[j]));
        return constant.Length == 0
            ? rows
            : throw new JobFailedException($"These moments are constant in the data, and so cannot be weighted: {constant}. Drop them.")
            {
                Cause = "a constant moment",
            };
    }

    private void Compute(double[] means, int from)
    {
        var values = new double[_process.Graph.Count];
        for (var mean = from; mean < means.Length; mean++)
        {
            _process.Hoist([], means.AsSpan(0, mean), values);
            means[mean] = ColumnMeans(_means[mean].Rows(Columns, values), 1)[0];
        }
    }

    private static double[] Shaken(double[] column, int index)
    {
        var shaken = new double[column.Length];
        for (var row = 0; row < column.Length; row++)
            shaken[row] = column[row] * (1 + (Rounding * ((row * (index + 1) % 3) - 1 + index % 2)));
        return shaken;
    }
}
