using ClusterEstimation.Data.Cells;

namespace ClusterEstimation.Data.Sources;

/// <summary>A row of a file or a sheet, as trimmed text. A source may reuse one object for all its rows.</summary>
internal abstract class Row
{
    /// <summary>The line that it starts on, or its number in the sheet or table.</summary>
    public abstract int Line { get; }

    public abstract int Count { get; }

    public bool IsBlank => IsBlankFrom(0);

    public IEnumerable<string> Cells => Enumerable.Range(0, Count).Select(column => this[column]);

    public virtual CellKind[] Kinds => [.. Cells.Select(Cell.KindOf)];

    /// <summary>The cells up to the last filled one.</summary>
    public int Filled => Enumerable.Range(0, Count).LastOrDefault(column => this[column] != "", -1) + 1;

    /// <summary>The filled cells, for messages.</summary>
    public string Text => string.Join(' ', Cells.Where(cell => cell != "").Take(20));

    /// <summary>Empty beyond the row's end.</summary>
    public abstract string this[int column] { get; }

    public virtual Stored Storage(int column) => Stored.AsText;

    /// <summary>What Stata's value labels call the number in a cell; null if nothing.</summary>
    public virtual string? Label(int column) => null;

    /// <summary>The cell as the user's program shows it.</summary>
    public string Shown(int column) => Label(column) ?? this[column];

    public bool IsBlankFrom(int column)
    {
        while (column < Count && this[column] == "")
            column++;
        return column >= Count;
    }

    public virtual Row Copy() => new KeptRow(Line, [.. Cells]);

    /// <summary>A copy with other text in one cell.</summary>
    public Row With(int column, string text) => Kept(other => other == column ? text : this[other]);

    /// <summary>A copy that also has how each cell is stored, and its label.</summary>
    protected KeptRow Kept(Func<int, string> textOf)
    {
        int[] columns = [.. Enumerable.Range(0, Count)];
        var labelled = Array.FindAll(columns, column => Label(column) is not null);
        var labels = labelled.Length == 0 ? null : labelled.ToDictionary(column => column, column => Label(column)!);
        return new KeptRow(Line, [.. columns.Select(textOf)], Array.ConvertAll(columns, Storage), labels);
    }
}

/// <summary>Workbooks, Stata and Parquet know which cells are numbers. Their text always has a decimal point.</summary>
internal enum Stored : byte
{
    AsText,
    AsNumber,
    AsFraction,

    /// <summary>A number in a column that has value labels.</summary>
    AsCode,
}

internal sealed class KeptRow(int line, string[] cells, Stored[]? storage = null, Dictionary<int, string>? labels = null)
    : Row
{
    public override int Line => line;

    public override int Count => cells.Length;

    public override CellKind[] Kinds => field ??= base.Kinds;

    public override string this[int column] => column < cells.Length ? cells[column] : "";

    public override Stored Storage(int column) => column < storage?.Length ? storage[column] : Stored.AsText;

    public override string? Label(int column) => labels?.GetValueOrDefault(column);

    public override Row Copy() => this;
}
