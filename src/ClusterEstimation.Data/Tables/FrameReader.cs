using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Scripts;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Data.Tables;

/// <summary>Reads every named column for a script, in the file's order.</summary>
/// <param name="table">The rows.</param>
/// <param name="header">Their header.</param>
/// <param name="source">The data block.</param>
/// <param name="texts">The columns that the job says are text, with any levels of each.</param>
internal sealed class FrameReader(
    SourceTable table, Header header, SeriesSource source, IReadOnlyDictionary<string, string[]?> texts)
{
    private readonly List<string> _notes = [.. header.Notes], _doubts = [];

    private IEnumerable<Row> Rows => table.Rows.SkipWhile(row => row.Line < header.Body[0].Line);

    public SeriesReading Read()
    {
        var declared = texts.ToDictionary(text => header.Find(text.Key, "types").Column, text => text.Value);
        FrameColumn ColumnAt(int index) =>
            new(table, new NumberColumn(table, header.Find(header[index], "file"), source, _notes, _doubts), source)
            {
                IsDeclaredText = declared.ContainsKey(index),
                Levels = declared.GetValueOrDefault(index),
            };
        var columns = Enumerable.Range(0, header.Count).Where(index => header[index] != "").Select(ColumnAt).ToList();

        var lastLine = 0;
        foreach (var row in Rows.Where(row => !row.IsBlank))
        {
            columns.ForEach(column => column.Survey(row));
            lastLine = row.Line;
        }

        columns.ForEach(column => column.Decide(header, _notes));

        // A row of empty cells is an observation, which keeps the lags in place. An empty line is one only in one column.
        var width = new RowWidth(table, header, columns[^1].Index, null);
        foreach (var row in Rows.TakeWhile(row => row.Line <= lastLine))
        {
            if (row.IsBlank && row.Count <= 1 && header.Fields > 1 && table.Separator is not null)
                continue;
            width.Require(row);
            columns.ForEach(column => column.Add(row));
        }

        DoubtOrder(columns[0].Index);
        var frame = Bytes.Of(writer =>
        {
            writer.WriteHead(ScriptValues.Frame, columns.Count);
            columns.ForEach(column => column.Write(writer));
        });
        return new SeriesReading(Series.Attached("table", frame, _doubts), table.Name, _notes);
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
