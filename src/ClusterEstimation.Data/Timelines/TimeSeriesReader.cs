using ClusterEstimation.Data.Columns;
using ClusterEstimation.Data.Periods;
using ClusterEstimation.Data.Selection;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Timelines;

/// <summary>The steps from a table to a series: in time order, without holes, and transformed.</summary>
internal sealed class TimeSeriesReader(TableShelf shelf)
{
    /// <summary>Columns that were read alongside another, until they are asked for.</summary>
    private Dictionary<string, ScannedColumn> _waiting = [];

    public SeriesReading Read(SeriesSource source)
    {
        var key = source.Key;
        if (!_waiting.ContainsKey(key))
            _waiting = Together(source);
        var column = _waiting[key];
        _waiting.Remove(key);

        Spacing.Check(column);
        column.Doubts.AddRange(Suspicions(column));
        return new SeriesReading(Transforms.Apply(column, source), column.Table.Name, column.Notes);
    }

    /// <summary>
    /// Whether the block's rows have no value between <c>from</c> and <c>to</c>. Any other fault is for
    /// <see cref="Read"/>.
    /// </summary>
    public bool IsEmpty(SeriesSource source)
    {
        PeriodColumn? time = null;
        try
        {
            var (table, own) = shelf.SeriesTable(OwnDivisor(source) is null ? source : source with { DivideBy = null });
            var chosen = new ChosenColumns(table, own);
            time = chosen.Time;
            return !chosen.Scan().HasAValue;
        }
        catch (InputException)
        {
            return time?.HasNoneLeft == true;
        }
    }

    private static ScannedColumn Arranged(ChosenColumns chosen)
    {
        var column = LongTables.ScanOneSeries(chosen);
        Timeline.Arrange(column);
        return column;
    }

    private static IEnumerable<string> Suspicions(ScannedColumn column)
    {
        var rows = column.Rows;
        if (rows is [{ Value: 0 }, { Value: 0 }, ..] or [.., { Value: 0 }, { Value: 0 }] && rows.Exists(row => row.Value > 0)
            && rows.TrueForAll(row => row.Value >= 0))
            yield return $"{column.Quoted} starts or ends with zeros, which were read as numbers. If they mean "
                + "missing, set 'missing: [0]'.";
        if (Leaps.Find(column) is { } leap)
            yield return leap;
    }

    /// <summary>
    /// The block's column and those alongside it, by their keys, over the span that they share and with no value
    /// missing.
    /// </summary>
    private Dictionary<string, ScannedColumn> Together(SeriesSource source)
    {
        var columns = new Dictionary<string, ScannedColumn> { [source.Key] = Divided(source) };
        foreach (var other in source.Alongside.Select(other => other with { Alongside = source.Alongside }))
        {
            try
            {
                if (!columns.ContainsKey(other.Key))
                    columns[other.Key] = Divided(other);
            }
            catch (SettingException)
            {
                // It is reported under its own role's key, when that is read.
            }
        }

        SharedSpan.CutEnds([.. columns.Values]);
        foreach (var column in columns.Values)
            Holes.Mend(column, source.Bridge);
        SharedSpan.KeepCommonDays([.. columns.Values]);
        return columns;
    }

    /// <summary>The block that reads a divisor which does not stand on the same rows; null for any other.</summary>
    private SeriesSource? OwnDivisor(SeriesSource source) => source.DivideBy switch
    {
        { Source: { } other } => other,
        { Column: var row } when shelf.IsWide(source) => source with { Column = row, DivideBy = null, Alongside = [] },
        _ => null,
    };

    private ScannedColumn Divided(SeriesSource source)
    {
        if (OwnDivisor(source) is not { } divisor)
            return Arranged(source);

        var column = Arranged(source with { DivideBy = null });
        try
        {
            Deflator.Divide(column, TableShelf.Guarded(divisor.File, () => Arranged(Deflator.InGroupOf(source, divisor))));
        }
        catch (SettingException error)
        {
            throw new SettingException(
                source.DivideBy!.Source is null || error.Key == "" ? "divide_by" : $"divide_by.{error.Key}", error.Problem);
        }
        catch (RepeatedPeriodsException error)
        {
            throw new SettingException("divide_by", error.Message);
        }

        return column;
    }

    /// <summary>Oldest first and at its own frequency. Values may still be missing inside it.</summary>
    private ScannedColumn Arranged(SeriesSource block)
    {
        var (table, source) = shelf.SeriesTable(block);
        var chosen = new ChosenColumns(table, source);
        if (chosen.Time?.Place is not { IsInferred: true } place || (source.From ?? source.To) is not null || source.Bridge is not null)
            return Arranged(chosen);

        // Nobody named these periods. If they prove uneven but never fall, the file's order is the better guess.
        try
        {
            var column = Arranged(chosen);
            Spacing.RequireEven(column);
            return column;
        }
        catch (InputException error) when (error is not RepeatedPeriodsException { IsLongTable: true } && new PeriodRun(table, place).NeverFalls)
        {
            var column = Arranged(
                new ChosenColumns(table, source with { Time = "none", Column = source.Column ?? chosen.Value.Name }));
            column.Doubts.Add($"Column {table.Quoted(place.Column)} looks like time, but its periods have gaps or "
                + "repeats, so the rows "
                + "were taken as they stand. To see where, name it under 'time'. If the rows are right, set 'time: none'.");
            return column;
        }
    }
}
