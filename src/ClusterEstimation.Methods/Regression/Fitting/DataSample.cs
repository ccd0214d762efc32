using System.Runtime.InteropServices;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Methods.Regression.Formulas;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Regression.Fitting;

/// <summary>The rows of a table that a fit cannot use, by cause.</summary>
/// <param name="Gaps">They lack a value.</param>
/// <param name="Lags">A lag or lead reaches a date that has none.</param>
/// <param name="Undefined">For each term, those in which it is not finite although its columns are.</param>
internal sealed record LostRows(int Gaps, int Lags, IReadOnlyDictionary<string, int> Undefined)
{
    public int Count => Gaps + Lags + Undefined.Values.Sum();
}

/// <summary>The rows of a table on which an equation can be fitted, in time order if it needs that.</summary>
internal sealed class DataSample
{
    public const string TimeAdvice = "To take each unit's rows as consecutive, in file order, set 'time: none'.";

    /// <summary>Squares of ratios of numbers within this factor of 1 stay within the range of doubles.</summary>
    private const double Largest = 1e60;

    private readonly TableData _data;

    /// <summary>The table's rows that have a place in time, and those places.</summary>
    private readonly int[] _order;

    private readonly long[] _dates;

    /// <summary>The usable rows, as places in that order.</summary>
    private readonly int[] _kept;

    public DataSample(DataEquation equation, TableData data, CancellationToken cancellation)
    {
        (Source, _data) = (equation, data);
        (_order, _dates) = InTimeOrder(data);
        var computed = new Workspace<Lane64>().Take(equation.Terms.Length, _order.Length);
        new ColumnProgram<Lane64>(equation.Graph, equation.Terms).Run(Read, computed);
        (_kept, Lost) = Choose(computed);
        if (_kept.Length == 0)
        {
            var lags = Lost.Lags > 0 ? $" For {Lost.Lags:N0}, a lag or lead falls on a period with none. {TimeAdvice}" : "";
            throw new JobFailedException($"None of the {data.Rows:N0} rows has every value that the formula needs.{lags}");
        }


        var rows = new RegressionRows(
            _kept.Length, [.. equation.Formula.Effects.Select(effect => GroupsOf(effect, computed))],
            [.. equation.Specification.Clusters.Select(cluster => GroupsOf(cluster, computed))],
            Array.ConvertAll(_kept, row => _dates[row]));
        if (equation.Specification.WhyTooLarge(rows) is { } problem)
            throw new JobFailedException(problem);
        int[] all = [.. Enumerable.Range(0, equation.Formula.Regressors.Count)];
        Equation = new Equation<Lane64>(KeptVariables(computed, cancellation), equation.Formula.Roles, rows, all);
    }

    public DataEquation Source { get; }

    public Equation<Lane64> Equation { get; }

    public LostRows Lost { get; }

    /// <summary>Of the table's rows that follow another of their unit, the share that do so by one period.</summary>
    public double ConsecutiveShare => _dates.Zip(_dates.Skip(1), (before, after) => after - before)
        .Where(step => step <= uint.MaxValue).Select(step => step == 1 ? 1.0 : 0).DefaultIfEmpty(1).Average();

    public static ReadOnlySpan<double> Numbers(LaneMatrix<Lane64> matrix, int row = 0) =>
        MemoryMarshal.Cast<Lane64, double>(matrix.Row(row));

    /// <summary>A regressor's values, before any effect is taken out.</summary>
    public ReadOnlySpan<double> Regressor(int index)
    {
        var roles = Source.Formula.Roles;
        return Numbers(Equation.Variables, index < roles.Exogenous ? index : index + roles.Instruments);
    }

    /// <summary>Which row of the table, from 1, a row of the sample is.</summary>
    public int RowNumber(int row) => _order[_kept[row]] + 1;

    private static (int[] Order, long[] Dates) InTimeOrder(TableData data)
    {
        double Unit(int row) => data.Unit?.Values[row] ?? 0;
        double Time(int row) => data.Time?.Values[row] ?? row;
        int[] order = [.. Enumerable.Range(0, data.Rows).Where(row => double.IsFinite(Unit(row) + Time(row)))];
        var dates = Array.ConvertAll(order, row => RegressionRows.DateOf((int)Unit(row), (uint)Time(row)));
        if (data.Unit is not null || data.Time is not null)
            Array.Sort(dates, order);

        // Without periods, each of a unit's rows follows the one before, wherever that stands in the file.
        for (var i = 1; data.Time is null && i < order.Length; i++)
            dates[i] = Unit(order[i]) == Unit(order[i - 1]) ? dates[i - 1] + 1 : dates[i];
        return (order, dates);
    }

    private void Read(int variable, int shift, Span<Lane64> values)
    {
        var column = _data.Numbers[Source.Columns[variable].Name].Values;
        for (int row = 0, from = 0; row < values.Length; row++)
        {
            while (from < _dates.Length && _dates[from] < _dates[row] + shift)
                from++;
            values[row] = Lane64.Of(from < _dates.Length && _dates[from] == _dates[row] + shift ? column[_order[from]] : double.NaN);
        }
    }

    private (int[] Kept, LostRows Lost) Choose(LaneMatrix<Lane64> computed)
    {
        var isLost = new bool[_order.Length];
        int Lose(Func<int, bool> lacks)
        {
            var count = 0;
            for (var row = 0; row < isLost.Length; row++)
            {
                if (!isLost[row] && lacks(row))
                    (isLost[row], count) = (true, count + 1);
            }

            return count;
        }

        // A gap in the branch of an 'if' that is not taken loses nothing.
        var input = new Lane64[_order.Length];
        int LoseThrough(Func<Term, bool> isOfKind) => Source.Terms.Index()
            .SelectMany(term => Source.Graph.Leaves(Op.Variable, term.Item).Where(isOfKind), (term, leaf) => (term.Index, leaf))
            .Sum(use =>
            {
                Read(use.leaf.A, use.leaf.B, input);
                return Lose(row => double.IsNaN(input[row].Value) && !double.IsFinite(computed[use.Index, row].Value));
            });

        var gaps = _data.Rows - _order.Length + _data.Groups.Values.Sum(
            labels => Lose(row => double.IsNaN(labels.Values[_order[row]])));
        gaps += LoseThrough(leaf => leaf.B == 0);
        var lags = LoseThrough(leaf => leaf.B != 0);
        var undefined = new OrderedDictionary<string, int>();
        foreach (var (index, term) in Source.Computed.Index())
        {
            if (Lose(row => !double.IsFinite(computed[index, row].Value)) is > 0 and var count)
                undefined[term.Name] = count;
        }

        return ([.. Enumerable.Range(0, isLost.Length).Where(row => !isLost[row])], new LostRows(gaps, lags, undefined));
    }

    private Grouping GroupsOf(Factor factor, LaneMatrix<Lane64> computed) => factor.Parts.Select(part =>
    {
        var index = Source.Computed.ToList().IndexOf(part);
        var labels = index < 0 ? _data.Groups[part.Name].Values : default;
        return Grouping.Of(_kept.Select(row => index < 0 ? labels[_order[row]] : computed[index, row].Value));
    }).Aggregate((cells, next) => cells.Cross(next));

    private LaneMatrix<Lane64> KeptVariables(LaneMatrix<Lane64> computed, CancellationToken cancellation)
    {
        var variables = new Workspace<Lane64> { Cancellation = cancellation }.Take(Source.Formula.Variables.Count, _kept.Length);
        foreach (var (index, term) in Source.Formula.Variables.Index())
        {
            var largest = 0.0;
            for (var row = 0; row < _kept.Length; row++)
                largest = Math.Max(largest, Math.Abs((variables[index, row] = computed[index, _kept[row]]).Value));
            if (largest is > Largest or (> 0 and < 1 / Largest))
            {
                throw new JobFailedException(
                    $"The largest value of {term.Name} is {largest:G3} in size, and must be from 1e-60 to 1e60. "
                    + "Change its units.");
            }
        }

        return variables;
    }
}
