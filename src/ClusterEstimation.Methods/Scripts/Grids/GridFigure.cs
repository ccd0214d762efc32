using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Scripts.Grids;

/// <summary>A column of the table of cells, as a curve over one parameter or a map over two.</summary>
internal sealed record GridFigure(string Name, string Caption, Plotted Value)
{
    public double? Reference { get; init; }

    public Plotted? Outline { get; init; }

    /// <summary>None where more than two parameters vary, or too few cells have a number.</summary>
    public Figure[] Of(Table cells, ProductGrid grid, string[] names)
    {
        Plotted[] axes =
        [
            .. Enumerable.Range(0, names.Length).Where(axis => grid.Axes[axis].Length > 1).Select(axis => new Plotted(cells.Columns[axis], names[axis])),
        ];
        var values = cells.Column(Value.Column).Select(datum => datum.Number).OfType<double>().ToList();
        var (least, most) = Outline is null ? (values.DefaultIfEmpty().Min(), values.DefaultIfEmpty().Max()) : (0, 1);
        return axes switch
        {
            [var x] when values.Count > 1 =>
                [new LineFigure { Name = Name, Caption = Caption, Table = cells.Name, X = x, YLabel = Value.Label, Lines = [Value], Reference = Reference }],
            [var x, var y] when least < most =>
            [
                new HeatMapFigure
                {
                    Name = Name, Caption = Caption, Table = cells.Name, X = x, Y = y, Value = Value, Minimum = least, Maximum = most, Outline = Outline,
                },
            ],
            _ => [],
        };
    }
}
