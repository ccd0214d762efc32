using System.Runtime.InteropServices;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Scripts;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Data.Tables;

/// <summary>Reads every named column for a script, in the file's order: as numbers if it holds nothing else, or as text.</summary>
internal sealed class FrameReader(SourceTable table, Header header, SeriesSource source)
{
    private readonly List<string> _notes = [.. header.Notes], _doubts = [];

    private IEnumerable<Row> Rows =>
        table.Rows.SkipWhile(row => row.Line < header.Body[0].Line).Where(row => header.Fields == 1 || !row.IsBlank);

    public SeriesReading Read()
    {
        NumberColumn[] columns =
        [
            .. Enumerable.Range(0, header.Count).Where(column => header[column] != "")
                .Select(column => new NumberColumn(table, header.Find(header[column], "file"), source, _notes, _doubts)),
        ];
        var isText = Survey(columns);
        var numbers = Array.ConvertAll(columns, _ => new List<double>());
        var texts = Array.ConvertAll(columns, _ => new List<string>());
        var width = new RowWidth(table, header, columns.Max(column => column.Index), null);
        foreach (var row in Rows)
        {
            width.Require(row);
            foreach (var (i, column) in columns.Index())
            {
                if (isText[i])
                    texts[i].Add(row[column.Index]);
                else
                    numbers[i].Add(TableColumns.TruthValue(row[column.Index]) ?? column.Read(row));
            }
        }

        DoubtOrder(columns[0].Index);
        var frame = Bytes.Of(writer =>
        {
            writer.WriteHead(ScriptValues.Frame, columns.Length);
            foreach (var (i, column) in columns.Index())
            {
                if (isText[i])
                    writer.WriteName(column.Name).WriteTexts(texts[i]);
                else
                    writer.WriteName(column.Name).WriteNumbers(CollectionsMarshal.AsSpan(numbers[i]));
            }
        });
        return new SeriesReading(Series.Attached("table", frame, _doubts), table.Name, _notes);
    }

    /// <returns>For each column, whether it is text.</returns>
    private bool[] Survey(NumberColumn[] columns)
    {
        var (withNumbers, withText) = (new int[columns.Length], new int[columns.Length]);
        foreach (var row in Rows)
        {
            foreach (var (i, column) in columns.Index())
            {
                withText[i] += column.HoldsText(row) && TableColumns.TruthValue(row[column.Index]) is null ? 1 : 0;
                if (!column.HoldsNumber(row))
                    continue;
                withNumbers[i]++;
                column.Survey(row);
            }
        }

        foreach (var (i, column) in columns.Index())
        {
            if (withText[i] == 0)
                column.Decide(header, timeColumn: null);
            else if (withNumbers[i] > withText[i])
                _notes.Add($"Column {Wording.Quote(column.Name)} was read as text, since {withText[i]:N0} of its cells are not numbers.");
        }

        return Array.ConvertAll(withText, count => count > 0);
    }

    /// <summary>A script that takes lags of a newest-first file would run backwards.</summary>
    private void DoubtOrder(int first)
    {
        try
        {
            if (source.Time == "none" || header.TimeColumns.Guess(value: null, divisor: null) is not { } place)
                return;
            var time = new PeriodColumn(table, place, header[place.Column], source);
            header.Body.ForEach(row => time.Survey(row));
            time.Decide([]);
            var periods = header.Body.Where(row => row[first] != "").Select(time.TryRead).OfType<Period>().ToList();
            if (periods.Count > 2 && periods.Zip(periods.Skip(1)).Count(pair => pair.Second.Number < pair.First.Number) > periods.Count / 2)
            {
                _doubts.Add("The rows run from newest to oldest, and the script gets them in that order. "
                    + "Sort the file, or set 'time: none' if the script allows for it.");
            }
        }
        catch (InputException)
        {
            // The script needs no periods, so a doubtful column of them is no fault.
        }
    }
}
