using System.Text.RegularExpressions;
using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Periods;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs.Periods;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Selection;

/// <summary>A table whose periods run across its header, with a row for each series.</summary>
/// <param name="Table">Its rows.</param>
/// <param name="Labels">How many columns stand before the first period.</param>
/// <param name="Periods">Each column of values, with its heading.</param>
internal sealed partial record WideLayout(FoundTable Table, int Labels, List<(int Column, string Text)> Periods)
{
    private const int FewestPeriods = 5, MostTitles = 50;

    /// <summary>Null if the table is not of this kind.</summary>
    public static WideLayout? Find(SourceTable source, int? headerLine)
    {
        if (source.Names is { } declared)
            return PeriodsIn(declared) is { } periods
                ? Build(source, declared, periods, source.Rows, notes: [.. source.Notes])
                : null;

        var head = source.HeadFrom(headerLine);
        foreach (var (index, row) in head.Take(headerLine is null ? MostTitles : 1).Index())
        {
            var twoRows = index + 1 < head.Count ? Stacked(row, head[index + 1]) : null;
            var names = twoRows ?? [.. row.Cells];
            if (PeriodsIn(names) is not { } periods)
                continue;

            // Under a row of names, such numbers are data.
            if (head[..index].Exists(above => periods.All(period => above.Kinds.ElementAtOrDefault(period.Column) == CellKind.Text)))
                return null;
            var lastLine = head[twoRows is null ? index : index + 1].Line;
            var notes = TableFinder.NoteOn(source, head[..index], "above the header");
            return Build(source, names, periods, source.Rows.SkipWhile(one => one.Line <= lastLine), [.. notes]);
        }

        return null;
    }

    private static WideLayout? Build(
        SourceTable source, string[] names, List<(int Column, string Text)> periods, IEnumerable<Row> rows,
        List<string> notes)
    {
        // Eurostat packs its labels into one field: freq,unit,geo\TIME_PERIOD.
        if (periods[0].Column == 1 && names[0].Split('\\') is [var packed, _] && packed.Split(',') is var keys)
        {
            (names, rows) = ([.. keys, .. names[1..]], rows.Select(row => Unpacked(row, keys.Length)));
            periods = periods.ConvertAll(period => (period.Column + keys.Length - 1, period.Text));
        }

        // Labels that follow the periods are moved before them.
        var after = periods[^1].Column + 1;
        if (names[..periods[0].Column].All(name => name == "") && names[after..].Any(name => name != ""))
        {
            int[] order = [.. Enumerable.Range(after, names.Length - after), .. Enumerable.Range(0, after)];
            (names, rows) = (Array.ConvertAll(order, column => names[column]), rows.Select(row => Reordered(row, order)));
            periods = periods.ConvertAll(period => (period.Column + order.Length - after, period.Text));
        }

        var sample = FoundTable.SampleOf(rows);
        var table = new FoundTable(source with { Rows = rows, Notes = notes }, new Header(source, names), sample);

        // Dates that run down as well make it a table of vintages or maturities, whose series are its columns.
        bool RunsDown(int column) => sample.Count > 2 && new PeriodRun(table, new TimeColumn(column)) is var run
            && (run.IsCalendar(names[column]) || (run.IsStrictlyOrdered && TimeNames.IsTime(names[column])));
        return sample.Count == 0 || Enumerable.Range(0, periods[0].Column).Any(RunsDown)
            ? null
            : new(table, periods[0].Column, periods);
    }

    private static KeptRow Reordered(Row row, int[] order) => new(
        row.Line,
        [.. order.Select(column => row[column]), .. row.Cells.Skip(order.Length)],
        [.. order.Select(row.Storage), .. row.Cells.Skip(order.Length).Select(_ => Stored.AsText)]);

    private static KeptRow Unpacked(Row row, int keys)
    {
        var labels = row[0].Split(',', keys, StringSplitOptions.TrimEntries);
        return new KeptRow(
            row.Line,
            [.. labels, .. Enumerable.Repeat("", keys - labels.Length), .. row.Cells.Skip(1)],
            [.. Enumerable.Repeat(Stored.AsText, keys), .. Enumerable.Range(1, Math.Max(0, row.Count - 1)).Select(row.Storage)]);
    }

    /// <summary>
    /// A row of years, each perhaps written once, joined to the quarters or months under it; or else null.
    /// </summary>
    private static string[]? Stacked(Row years, Row parts)
    {
        if (!years.Cells.Any(cell => TimeColumn.YearIn(cell) is not null) || parts.Cells.Count(TimeColumn.IsPart) < FewestPeriods)
            return null;
        var (names, year) = (new string[parts.Count], (int?)null);
        for (var column = 0; column < names.Length; column++)
        {
            year = TimeColumn.YearIn(years[column]) ?? year;
            names[column] = year is not null && TimeColumn.IsPart(parts[column]) ? $"{year} {parts[column]}"
                : parts[column] is { Length: > 0 } name ? name
                : years[column];
        }

        return names;
    }

    /// <summary>Null unless nearly all the names from some column on are periods that differ.</summary>
    private static List<(int Column, string Text)>? PeriodsIn(string[] names)
    {
        // R writes X1995, and Stata gdp1995.
        var prefixes = names.Select(name => Prefixed().Match(name))
            .Where(match => match.Success && DateText.Parse(match.Value) is null)
            .Select(match => match.Groups[1].Value).Distinct().ToList();
        string Bare(string name) =>
            prefixes is [var prefix] && name.StartsWith(prefix, StringComparison.Ordinal) ? name[prefix.Length..] : name;
        static bool IsPeriod(string text) => DateText.Parse(text) is { } date && date switch
        {
            { Shape: DateShape.Whole, Year: var digits } =>
                digits is (>= 1500 and <= 2200) or (>= 150_000 and <= 220_000) or (>= 15_000_000 and <= 22_000_000),
            _ => date.Shape != DateShape.Stamp,
        };

        // A heading among the periods that is none is kept, to be judged as such a row would be.
        var texts = Array.ConvertAll(names, Bare);
        var (first, last) = (Array.FindIndex(texts, IsPeriod), Array.FindLastIndex(texts, IsPeriod));
        if (first < 0)
            return null;
        bool IsAmong(int column) => texts[column] != "" && (column <= last || char.IsAsciiDigit(texts[column][0]));
        List<(int Column, string Text)> across =
            [.. Enumerable.Range(first, texts.Length - first).Where(IsAmong).Select(column => (column, texts[column]))];
        var periods = across.Select(one => one.Text).Where(IsPeriod).ToList();
        return periods.Count >= FewestPeriods && 5 * periods.Count >= 4 * across.Count && IsOrdered(periods) ? across : null;
    }

    /// <summary>Numbers in a row of data may look like years, but seldom take one step after another.</summary>
    private static bool IsOrdered(List<string> periods)
    {
        var numbers = periods.Select(text => NumberText.Parse(text, DecimalMark.Point)?.Value).OfType<double>().ToList();
        if (2 * numbers.Count <= periods.Count)
            return periods.Distinct().Count() >= FewestPeriods;
        var steps = numbers.Zip(numbers.Skip(1), (before, after) => Math.Round(after - before, 2)).ToList();
        var usual = steps.CountBy(step => step).MaxBy(step => step.Value);
        return usual.Key != 0 && 2 * usual.Value > steps.Count;
    }

    [GeneratedRegex(@"^([A-Za-z_]{1,24})(1[5-9]|20)[0-9]{2}([-._QMqm][0-9._-]{1,6})?$")]
    private static partial Regex Prefixed();
}
