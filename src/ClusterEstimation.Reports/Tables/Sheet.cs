namespace ClusterEstimation.Reports.Tables;

/// <param name="Text">Printable, and rounded if it is a number.</param>
internal readonly record struct SheetCell(string Text)
{
    /// <summary>In full, for a spreadsheet.</summary>
    public double? Number { get; init; }

    /// <summary>Stars or a dagger, which hang to its right.</summary>
    public string? Mark { get; init; }

    public static implicit operator SheetCell(string text) => new(text);

    public override string ToString() => Text + Mark;
}

/// <param name="Cells">One for each column.</param>
/// <param name="HoldsErrors">Whether these are the standard errors of the row above.</param>
internal sealed record SheetRow(IReadOnlyList<SheetCell> Cells, bool HoldsErrors = false)
{
    /// <summary>The title of the panel that it is in.</summary>
    public string? Panel { get; init; }
}

/// <summary>A heading over some neighbouring columns.</summary>
internal readonly record struct Heading(string Text, int Span);

/// <summary>A table as people read it, ready for the terminal, a page, LaTeX or a workbook.</summary>
internal sealed record Sheet(
    IReadOnlyList<string> Header, IReadOnlyList<bool> IsText, IReadOnlyList<SheetRow> Rows, string? Note = null)
{
    public string? Caption { get; init; }

    /// <summary>The headings above <see cref="Header"/>, from the top down, each with a text for every column.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Groups { get; init; } = [];

    /// <summary>How many of the first columns name the rows. A name is not repeated under itself.</summary>
    public int Stub { get; init; }

    /// <summary>Each row of <see cref="Groups"/>, with equal neighbours joined.</summary>
    public IEnumerable<List<Heading>> Spans => Groups.Select((texts, level) =>
    {
        var spans = new List<Heading>();
        foreach (var (column, text) in texts.Index())
        {
            if (column > 0 && Groups.Take(level + 1).All(above => above[column] == above[column - 1]))
                spans[^1] = spans[^1] with { Span = spans[^1].Span + 1 };
            else
                spans.Add(new Heading(text, 1));
        }

        return spans;
    });

    /// <summary>Each row as it is printed, with the title of any panel that it opens.</summary>
    public IEnumerable<(string? Opens, SheetRow Row)> Printed()
    {
        SheetRow? above = null;
        foreach (var row in Rows)
        {
            var repeated = row.HoldsErrors ? Stub
                : above is null || above.Panel != row.Panel ? 0
                : Enumerable.Range(0, Math.Max(0, Stub - 1)).TakeWhile(i => row.Cells[i].Text == above.Cells[i].Text)
                    .Count();
            var shown = row with { Cells = [.. row.Cells.Select((cell, column) => column < repeated ? "" : cell)] };
            yield return (above?.Panel == row.Panel ? null : row.Panel, shown);
            above = row;
        }
    }

    /// <summary>Parts of about so many lines, panel titles among them. Standard errors stay with their row.</summary>
    public IEnumerable<Sheet> Pages(int mostLines)
    {
        var (page, lines) = (new List<SheetRow>(), 0);
        foreach (var row in Rows)
        {
            if (!row.HoldsErrors && lines >= mostLines)
            {
                yield return this with { Rows = page };
                (page, lines) = ([], 0);
            }

            lines += row.Panel is not null && page.LastOrDefault()?.Panel != row.Panel ? 3 : 1;
            page.Add(row);
        }

        yield return this with { Rows = page };
    }

    /// <summary>Parts that each have the stub, and as many other columns as fit in so many letters.</summary>
    public IEnumerable<Sheet> SideBySide(int mostLetters)
    {
        int Letters(int column) => 2 + Rows.Select(row => row.Cells[column].Text.Length)
            .Append(Header[column].Split(' ').Max(word => word.Length)).Max();
        var widths = Enumerable.Range(0, Header.Count).Select(Letters).ToArray();
        var room = Math.Max(mostLetters / 2, mostLetters - widths[..Stub].Sum());
        var even = widths[Stub..].Sum() / Math.Ceiling(widths[Stub..].Sum() / (double)room);
        var (start, used) = (Stub, 0);
        for (var column = Stub; Stub > 0 && column < Header.Count; column++)
        {
            var opensGroup = Groups is not [var top, ..] || top[column] != top[column - 1];
            var ofGroup = opensGroup
                ? widths[column..].TakeWhile((_, i) => i == 0 || Groups is [var row, ..] && row[column + i] == row[column]).Sum()
                : 0;
            var needed = ofGroup <= room ? Math.Max(ofGroup, widths[column]) : widths[column];
            if (column > start && (used + needed > room || (opensGroup && used >= even)))
            {
                yield return Columns(start, column);
                (start, used) = (column, 0);
            }

            used += widths[column];
        }

        yield return Columns(start, Header.Count);
    }

    /// <summary>The first rows, with a sentence on where the others are.</summary>
    public Sheet Shortened(int mostLines, string where) =>
        Pages(mostLines).First() is var first && first.Rows.Count < Rows.Count
        ? first with { Note = $"{Rows.Skip(first.Rows.Count).Count(row => !row.HoldsErrors):N0} more rows are in {where}. {Note}".TrimEnd() }
        : this;

    private Sheet Columns(int start, int end)
    {
        T[] Kept<T>(IReadOnlyList<T> all) => [.. all.Take(Stub), .. all.Take(start..end)];
        return (start, end) == (Stub, Header.Count) ? this : this with
        {
            Header = Kept(Header),
            IsText = Kept(IsText),
            Groups = [.. Groups.Select(Kept)],
            Rows = [.. Rows.Select(row => row with { Cells = Kept(row.Cells) })],
        };
    }
}
