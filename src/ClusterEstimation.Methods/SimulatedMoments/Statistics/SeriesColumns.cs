using System.Runtime.CompilerServices;
using ClusterEstimation.Models.Compiling;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Statistics;

/// <summary>The series of a sample in each lane. In a row where one does not exist it holds anything at all.</summary>
internal sealed class SeriesColumns<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private readonly SeriesPlan _plan;
    private readonly Presence _presence;
    private readonly int _rows, _stride;

    /// <summary>Every column in one row, each between its margins.</summary>
    private readonly LaneMatrix<TLane> _all;

    private readonly RowProgram<TLane>?[] _programs;
    private readonly HodrickPrescott?[] _cycles;

    /// <summary>What was taken from each column.</summary>
    private readonly TLane[] _centres;

    public SeriesColumns(SeriesPlan plan, Presence presence, int rows)
    {
        (_plan, _presence, _rows, _stride) = (plan, presence, rows, rows + (2 * plan.Margin));
        _all = new Workspace<TLane>().Zeros(1, Math.Max(1, plan.Columns) * _stride);
        Variables = _all.Folded(0, Math.Max(1, plan.Columns)).Block(0, plan.Margin, plan.Variables.Length, rows);
        _centres = new TLane[plan.Columns];

        (Area, int, int) Locate(Term leaf) => plan.Locate(leaf) is var (column, shift)
            ? (Area.Input, column * _stride, shift)
            : default;
        _programs = [.. plan.Steps.Select(
            step => step.Term is { } term ? new RowProgram<TLane>(plan.Graph, [term], groups: 1, inputWidth: 1, Locate) : null)];
        _cycles =
        [
            .. plan.Steps.Zip(presence.Filtered, (step, stretches) => step.Filter?.Smoothing is { } smoothing
                ? new HodrickPrescott(smoothing, stretches.Select(stretch => stretch.Length).DefaultIfEmpty().Max())
                : null),
        ];
    }

    /// <summary>A row for each of the plan's variables, to be filled before <see cref="Compute"/>.</summary>
    public LaneMatrix<TLane> Variables { get; }

    /// <summary>A series at row 0, less its centre. Only the rows in which it exists may be read from there.</summary>
    public ref TLane Start(View view) => ref Unsafe.Add(ref Origin, OffsetOf(view));

    /// <summary>What <see cref="OffsetOf"/> counts from.</summary>
    public ref TLane Origin => ref _all[0, 0];

    public int OffsetOf(View view) => (view.Column * _stride) + _plan.Margin + view.Shift;

    public TLane CentreOf(View view) => _centres[view.Column];

    /// <param name="values">The terms that do not vary.</param>
    public void Compute(double[] values)
    {
        for (var i = 0; i < _programs.Length; i++)
        {
            var column = Column(_plan.Variables.Length + i);
            if (_programs[i] is { } program)
                program.Run(_all.Row(0), _plan.Margin, column, 0, _rows, values);
            else
                ApplyFilter(i, column);
        }

        Array.Clear(_centres);
    }

    /// <summary>
    /// A mean that is huge beside the spread would cost the squares their digits. In the lanes where three rows show
    /// one, the first of those is taken from the column.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Centre(View view, int[] rows)
    {
        ref var series = ref Start(view);
        var (first, middle, last) = (Unsafe.Add(ref series, rows[0]), Unsafe.Add(ref series, rows[rows.Length / 2]),
            Unsafe.Add(ref series, rows[^1]));
        var isFar = TLane.Less(TLane.Of(30) * (TLane.Abs(middle - first) + TLane.Abs(last - first)), TLane.Abs(first));
        if (!Masks.Any(isFar))
            return;
        var centre = _centres[view.Column] = first & isFar;
        foreach (ref var value in Column(view.Column))
            value -= centre;
    }

    private Span<TLane> Column(int column) => _all.Row(0).Slice((column * _stride) + _plan.Margin, _rows);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyFilter(int step, Span<TLane> filtered)
    {
        var (column, shift) = _plan.Steps[step].Inputs[0];
        var input = Column(column);
        foreach (var rows in _presence.Filtered[step])
        {
            if (_cycles[step] is { } cycle)
            {
                cycle.Apply<TLane>(input.Slice(rows[0] + shift, rows.Length), filtered.Slice(rows[0], rows.Length));
                continue;
            }

            var sum = TLane.Of(0);
            foreach (var row in rows)
                sum += input[row + shift];
            var mean = sum / TLane.Of(rows.Length);
            foreach (var row in rows)
                filtered[row] = input[row + shift] - mean;
        }
    }
}
