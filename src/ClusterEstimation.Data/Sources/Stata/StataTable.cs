using System.Globalization;

namespace ClusterEstimation.Data.Sources.Stata;

/// <summary>
/// The rows of a .dta file. Dates become text, missing codes are empty, and a labelled value stays its number.
/// </summary>
internal static class StataTable
{
    public static SourceTable Read(string name, Stream bytes)
    {
        var file = new StataBytes(name, bytes);
        var layout = StataLayout.Read(file);
        var rows = Rows(file, layout, new StataTexts(file, layout));
        return new SourceTable(name, Separator: null, layout.Rows, SourceTable.KeptIfSmall(rows))
        {
            Names = Array.ConvertAll(layout.Variables, variable => variable.Name),
        };
    }

    private static IEnumerable<Row> Rows(StataBytes file, StataLayout layout, StataTexts texts)
    {
        var row = new StataRow(file, layout, texts);
        file.Position = layout.DataStart;
        while (row.Line < layout.Rows)
        {
            row.ReadNext();
            yield return row;
        }
    }

    private sealed class StataRow(StataBytes file, StataLayout layout, StataTexts texts) : Row
    {
        private readonly byte[] _bytes = new byte[layout.RowBytes];
        private readonly Dictionary<int, string>?[] _labels = Array.ConvertAll(layout.Variables, texts.LabelsOf);
        private int _line;

        public override int Line => _line;

        public override int Count => layout.Variables.Length;

        public override string this[int column] => column >= Count ? "" : layout.Variables[column] switch
        {
            { IsLongText: true } variable => texts.LongText(CellOf(variable)),
            { IsNumber: false } variable => StataBytes.TextOf(CellOf(variable)),
            var variable => TextOf(NumberOf(variable), variable.DateUnit),
        };

        public void ReadNext()
        {
            file.Fill(_bytes);
            _line++;
        }

        public override Stored Storage(int column) =>
            column >= Count || layout.Variables[column] is { IsNumber: false } or { DateUnit: not null } ? Stored.AsText
            : _labels[column] is null ? Stored.AsNumber
            : Stored.AsCode;

        public override string? Label(int column) =>
            column < Count && _labels[column] is { } labels && NumberOf(layout.Variables[column]) is var value
                && value == (int)value
                ? labels.GetValueOrDefault((int)value)
                : null;

        public override Row Copy() => Kept(column => this[column]);

        private static string TextOf(double value, char? dateUnit) => double.IsNaN(value) ? ""
            : (dateUnit is { } unit ? StataDates.TextOf(value, unit) : null) ?? value.ToString(CultureInfo.InvariantCulture);

        private ReadOnlySpan<byte> CellOf(StataVariable variable) => _bytes.AsSpan(variable.Offset, variable.Size);

        private double NumberOf(StataVariable variable) => variable.NumberOf(file.UnsignedOf(CellOf(variable)));
    }
}
