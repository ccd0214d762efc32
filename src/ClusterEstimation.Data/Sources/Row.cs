namespace ClusterEstimation.Data.Sources;

/// <summary>A row of a text file or a sheet, as trimmed text. A source may reuse one object for all its rows.</summary>
internal abstract class Row
{
    /// <summary>The line that it starts on, or its number in the sheet.</summary>
    public abstract int Line { get; }

    public abstract int Count { get; }

    public bool IsBlank => IsBlankFrom(0);

    public IEnumerable<string> Cells => Enumerable.Range(0, Count).Select(column => this[column]);

    /// <summary>The cells up to the last filled one.</summary>
    public int Filled => Enumerable.Range(0, Count).LastOrDefault(column => this[column] != "", -1) + 1;

    /// <summary>The filled cells, for messages.</summary>
    public string Text => string.Join(' ', Cells.Where(cell => cell != "").Take(20));

    /// <summary>Empty beyond the row's end.</summary>
    public abstract string this[int column] { get; }

    public virtual Stored Storage(int column) => Stored.AsText;

    public bool IsBlankFrom(int column)
    {
        while (column < Count && this[column] == "")
            column++;
        return column >= Count;
    }

    public virtual Row Copy() => new KeptRow(Line, [.. Cells]);
}

/// <summary>A workbook knows which cells are numbers. Their text always has a decimal point.</summary>
internal enum Stored : byte
{
    AsText,
    AsNumber,
    AsFraction,
}

internal sealed class KeptRow(int line, string[] cells, Stored[]? storage = null) : Row
{
    public override int Line => line;

    public override int Count => cells.Length;

    public override string this[int column] => column < cells.Length ? cells[column] : "";

    public override Stored Storage(int column) => column < storage?.Length ? storage[column] : Stored.AsText;

    public override Row Copy() => this;
}
