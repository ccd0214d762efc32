using ClusterEstimation.Data.Cells;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Sources;

/// <summary>Finds what separates a text file's fields: whatever leaves the most of its first rows as clean numbers and dates.</summary>
internal static class TextTable
{
    // On a tie the first is taken.
    private static readonly Splitting[] Splittings =
    [
        new(Separator.Tab), new(Separator.Semicolon), new(Separator.Comma), new(Separator.Bar), new(Separator.Spaces, AllowsSingleSpaces: true),
        new(Separator.Spaces), new(Separator.None),
    ];

    public static SourceTable Read(string name, int lines, SeriesSource source, Func<TextReader> open)
    {
        var declared = Declared(open);
        IEnumerable<Row> Rows(Splitting splitting) => TextRows.Read(name, open, splitting).Skip(declared is null ? 0 : 1);
        var given = source.Separator ?? declared;
        List<Trial> trials = [.. Splittings.Where(one => given is null || one.Separator == given).Select(one => Trial.Of(one, Rows(one)))];
        var best = given is null
            ? Choose(name, trials, source.Decimal)
            : trials.MaxBy(trial => (trial.Clean, trial.HasNames))!;

        // Keeping the rows reads past the head, so an error that cut the trial short is reported here.
        var rows = SourceTable.KeptIfSmall(Rows(best.Splitting));
        return new SourceTable(name, best.Splitting.Separator, lines, rows) { Head = best.Head };
    }

    /// <summary>Excel's first line, such as <c>sep=;</c>.</summary>
    private static Separator? Declared(Func<TextReader> open)
    {
        using var text = open();
        var start = new char[8];
        return new string(start, 0, text.ReadBlock(start)).Replace("\"", "", StringComparison.Ordinal).ToLowerInvariant() is ['s', 'e', 'p', '=', var mark, ..]
            ? mark switch { ',' => Separator.Comma, ';' => Separator.Semicolon, '\t' => Separator.Tab, '|' => Separator.Bar, _ => null }
            : null;
    }

    private static Trial Choose(string name, List<Trial> trials, DecimalMark? mark)
    {
        var whole = trials[^1];

        // Spaces split at tabs too, and would win by any number in a label or a footnote.
        var isTabbed = trials[0] is { Width: > 1, Clean: > 0, HasNames: true, JoinsNumbers: false };
        var best = trials.Where(trial => trial.Width > 1 && !(isTabbed && trial.Splitting.Separator == Separator.Spaces))
            .MaxBy(trial => (trial.Clean, trial.HasNames));
        if (best is null || best.Clean == 0)
            return best is null || (whole.Clean > 0 && !best.IsCutShort) ? whole : best;
        if (whole.Clean < best.Clean || best.HasNames || best.Head.Exists(row => row.Count > best.Width && Cell.KindOf(row[best.Width]) == CellKind.Text))
            return best;

        // Each line is a number as it stands, such as 106,44 or 1 234, and no header names two columns.
        var hasHeading = whole.Head.Count > 0 && Cell.KindOf(whole.Head[0][0]) == CellKind.Text;
        var firsts = best.Head.Where(row => row.Count == best.Width).Select(row => int.TryParse(row[0], out var first) ? first : (int?)null).ToList();
        var counts = firsts.Count > 1 && firsts.Zip(firsts.Skip(1)).All(pair => pair.Second - pair.First == 1);
        return mark == DecimalMark.Comma || !whole.Head.Any(row => NumberText.IsNumber(row[0])) || (hasHeading && !counts) ? whole
            : counts && firsts[0] is >= 1000 and <= 2999 ? best
            : throw new InputException(
                $"{name}: a line such as {Wording.Quote(whole.Head.First(row => NumberText.IsNumber(row[0]))[0])} may be one number or several. " +
                "For one, set 'separator: none'. For several, name the separator, and add any header row that is missing.");
    }

    /// <param name="Splitting">What was tried.</param>
    /// <param name="Head">The first rows, up to any that it cannot read.</param>
    /// <param name="Width">The usual number of fields in a row with a number.</param>
    /// <param name="Clean">The characters in cells that are numbers or dates.</param>
    /// <param name="HasNames">Whether some row with text has that width.</param>
    /// <param name="IsCutShort">Whether it came to a row that it cannot read.</param>
    private sealed record Trial(Splitting Splitting, List<Row> Head, int Width, long Clean, bool HasNames, bool IsCutShort)
    {
        /// <summary>
        /// Whether some cell is several numbers with spaces between them, as where tabs only help to align.
        /// </summary>
        public bool JoinsNumbers => Head.SelectMany(row => row.Cells).Any(cell =>
            cell.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [_, _, ..] words
            && Cell.KindOf(cell) == CellKind.Text && words.All(word => Cell.KindOf(word) == CellKind.Value));

        public static Trial Of(Splitting splitting, IEnumerable<Row> rows)
        {
            var isCutShort = false;
            var head = SourceTable.HeadOf(UntilError(rows, () => isCutShort = true));
            var kinds = head.ConvertAll(row => row.Kinds);
            var counted = kinds.Exists(row => row.Contains(CellKind.Value)) ? kinds.FindAll(row => row.Contains(CellKind.Value)) : kinds;
            var width = counted.CountBy(row => row.Length).DefaultIfEmpty().MaxBy(count => (count.Value, count.Key)).Key;
            var clean = head.Zip(kinds).Sum(row => row.Second.Index().Where(cell => cell.Item == CellKind.Value)
                .Sum(cell => (long)row.First[cell.Index].Count(c => !char.IsWhiteSpace(c))));
            return new(splitting, head, width, clean, kinds.Exists(row => row.Length == width && row.Contains(CellKind.Text)), isCutShort);
        }

        // Quotation marks are out of place under the wrong separator. Under the right one, the error comes again when the file is read.
        private static IEnumerable<Row> UntilError(IEnumerable<Row> rows, Action noteError)
        {
            using var source = rows.GetEnumerator();
            bool Next()
            {
                try
                {
                    return source.MoveNext();
                }
                catch (InputException)
                {
                    noteError();
                    return false;
                }
            }

            while (Next())
                yield return source.Current;
        }
    }
}
