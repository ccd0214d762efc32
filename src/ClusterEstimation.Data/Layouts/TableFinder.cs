using ClusterEstimation.Data.Periods;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Periods;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Layouts;

/// <summary>Finds the table among a file's titles and notes.</summary>
internal static class TableFinder
{
    /// <param name="source">The rows.</param>
    /// <param name="headerLine">The line of the names, if the user has given it.</param>
    public static FoundTable Find(SourceTable source, int? headerLine)
    {
        if (source.Names is { } declared)
            return Declared(source, declared, headerLine);

        var (layout, notes) = (new Layout(source, headerLine), new List<string>());
        var header = layout.NamesRow is { } index ? Named(source, layout, index, notes) : Unnamed(source, layout, notes);
        var firstLine = layout.FirstLine;
        var data = source with { Rows = source.Rows.SkipWhile(row => row.Line < firstLine), Notes = notes };
        return new FoundTable(data, header, layout.Body)
        {
            Subheading = layout.Headings.Skip((layout.NamesRow ?? 0) + 1).LastOrDefault(row => !row.IsBlank),
        };
    }

    public static IEnumerable<string> NoteOn(SourceTable source, IEnumerable<Row> rows, string where)
    {
        var skipped = new Skipped(source.RowWord, where);
        foreach (var row in rows.Where(row => !row.IsBlank))
            skipped.Add(row);
        return skipped.Notes;
    }

    private static FoundTable Declared(SourceTable source, string[] names, int? headerLine)
    {
        if (headerLine is not null)
            throw new SettingException("header", $"{source.Name} names its own columns, so leave this out.");
        return FoundTable.SampleOf(source.Rows) is { Count: > 0 } sample
            ? new FoundTable(source, new Header(source, names), sample)
            : throw new InputException($"{source.Name}: every value in it is missing.");
    }

    private static Header Unnamed(SourceTable source, Layout layout, List<string> notes)
    {
        static bool StartsWithDate(Row row) => DateText.Parse(row[0]) is { IsCount: false } or { Count: >= 1000 };
        var line = layout.Body[0].Line;
        string[] names = layout.Width switch
        {
            1 => ["y"],
            2 when layout.Body.TrueForAll(StartsWithDate) => ["period", "y"],
            var width => [.. Enumerable.Range(1, width).Select(column => $"V{column}")],
        };
        notes.Add($"There is no header, so {source.RowWord} {line} was read as data. If it is a name, set "
            + $"'header: {line}'.");
        return new Header(source, names) { Fields = layout.Body[0].Count, IsMadeUp = true };
    }

    private static Header Named(SourceTable source, Layout layout, int index, List<string> notes)
    {
        var (row, headings) = (layout.Headings[index], layout.Headings);
        string[] names = [.. row.Cells.Take(row.Filled).Select((cell, column) => column == 0 ? cell.TrimStart('#') : cell)];
        var fields = row.Count;

        // R writes no name, and no separator either, above its row labels. After a comma, a number that was split looks
        // the same.
        if (source.Separator is not (null or Separator.Comma)
            && layout.Body.TrueForAll(one => one.Count == row.Count + 1 && one[row.Count] != "")
            && TimeColumn.RunsOneWay(layout.Body.Select(one => one[0])))
        {
            (names, fields) = (["", .. names], fields + 1);
            notes.Add("The header is one name short, so the first column was taken for row labels.");
        }

        notes.AddRange(NoteOn(source, headings[..index], "above the header"));
        notes.AddRange(NoteOn(source, headings[(index + 1)..], "under the header"));

        // Above the names, a row that starts in the first column is a title or a label's value.
        bool Touches(int other) => other != index && layout.BlankRowsBelow(other) == layout.BlankRowsBelow(index);
        bool IsUpper(int other) => other < index && (headings[other][0] == "" || layout.Fit(other) == layout.Fit(index));
        List<Row> Those(Func<int, bool> test) => [.. headings.Where((_, other) => test(other))];
        return new Header(source, names)
        {
            Fields = fields,
            Upper = Those(other => Touches(other) && IsUpper(other)),
            Lower = Those(other => Touches(other) && other > index),
            Further = Those(other => other != index && layout.Fit(other) >= 2),
        };
    }
}
