using ClusterEstimation.Data.Columns;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Periods;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Scripts;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Data.Tables;

/// <summary>Reads every named column for a script, in the file's order.</summary>
/// <param name="table">The rows.</param>
/// <param name="source">The data block.</param>
/// <param name="texts">The columns that the job says are text, with any levels of each.</param>
internal sealed class FrameReader(FoundTable table, SeriesSource source, IReadOnlyDictionary<string, string[]?> texts)
{
    private readonly List<string> _notes = [.. table.Notes], _doubts = [.. table.Doubts];

    public SeriesReading Read()
    {
        var header = table.Header;
        var declared = texts.ToDictionary(text => header.Find(text.Key, "types").Column, text => text.Value);
        FrameColumn ColumnAt(int index) =>
            new(table, new NumberColumn(table, header.Find(header[index], "file"), source, _notes, _doubts), source)
            {
                IsDeclaredText = declared.ContainsKey(index),
                Levels = declared.GetValueOrDefault(index),
            };
        var columns = Enumerable.Range(0, header.Count).Where(index => header[index] != "").Select(ColumnAt).ToList();

        var lastLine = 0;
        foreach (var row in table.Rows.Where(row => !row.IsBlank))
        {
            columns.ForEach(column => column.Survey(row));
            lastLine = row.Line;
        }

        columns.ForEach(column => column.Decide(_notes));

        // A row of empty cells is an observation, which keeps the lags in place.
        var width = new RowWidth(table, columns[^1].Index, null);
        foreach (var row in table.Rows.TakeWhile(row => row.Line <= lastLine))
        {
            width.Require(row);
            columns.ForEach(column => column.Add(row));
        }

        DoubtOrder();
        var frame = Bytes.Of(writer =>
        {
            writer.WriteHead(ScriptValues.Frame, columns.Count);
            columns.ForEach(column => column.Write(writer));
        });
        return new SeriesReading(Series.Attached("table", frame, _doubts), table.Name, _notes);
    }

    /// <summary>A script that takes lags of a newest-first file would run backwards.</summary>
    private void DoubtOrder()
    {
        try
        {
            if (source.Time != "none" && table.TimeColumns.Guess(value: null, divisor: null) is { } place
                && new PeriodRun(table, place).MostlyFalls)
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
