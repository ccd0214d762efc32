using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using Parquet.Meta;

namespace ClusterEstimation.Data.Sources.Parquets;

/// <summary>What a column of whole numbers counts from the start of 1970.</summary>
/// <param name="Kind">Its periods.</param>
/// <param name="PerSecond">For a timestamp, its units in a second; otherwise 0.</param>
/// <param name="IsUtc">Whether a timestamp is in UTC, and not in the time of the place that it is from.</param>
internal sealed record ParquetClock(PeriodKind Kind, long PerSecond = 0, bool IsUtc = false)
{
    /// <summary>
    /// Finds the columns of dates, and marks them as plain numbers. The library cannot read dates in every
    /// encoding, and builds its schema only when that is first asked for.
    /// </summary>
    public static Dictionary<SchemaElement, ParquetClock> TakeFrom(FileMetaData metadata)
    {
        var (clocks, periods) = (new Dictionary<SchemaElement, ParquetClock>(), PandasPeriods(metadata));
        foreach (var element in metadata.Schema.Where(element => element.Type is Parquet.Meta.Type.INT32 or Parquet.Meta.Type.INT64))
        {
            if ((Of(element) ?? periods.GetValueOrDefault(element.Name)) is { } clock)
                (clocks[element], element.LogicalType, element.ConvertedType) = (clock, null, null);
        }

        return clocks;
    }

    /// <summary>Null for a count that leaves the calendar.</summary>
    public DateTime? TimeOf(long count) => (count / PerSecond) - (count % PerSecond < 0 ? 1 : 0) is > -30_000_000_000 and < 30_000_000_000 and var seconds
        ? DateTime.UnixEpoch.AddSeconds(seconds)
        : null;

    public string TextOf(long count)
    {
        int NumberOf(int year) => new Period(PeriodKind.Integer, year).As(Kind).Number;
        var origin = NumberOf(1970);
        return count >= NumberOf(1000) - origin && count <= NumberOf(2999) - origin ? new Period(Kind, origin + (int)count).ToString() : $"{count}";
    }

    private static ParquetClock? Of(SchemaElement element) => element switch
    {
        { LogicalType.TIMESTAMP: { Unit: var unit } stamp } =>
            new(PeriodKind.Day, unit.MILLIS is not null ? 1_000 : unit.MICROS is not null ? 1_000_000 : 1_000_000_000, stamp.IsAdjustedToUTC),
        { ConvertedType: ConvertedType.TIMESTAMP_MILLIS } => new(PeriodKind.Day, 1_000, IsUtc: true),
        { ConvertedType: ConvertedType.TIMESTAMP_MICROS } => new(PeriodKind.Day, 1_000_000, IsUtc: true),
        { LogicalType.DATE: not null } or { ConvertedType: ConvertedType.DATE } => new(PeriodKind.Day),
        _ => null,
    };

    /// <summary>pandas stores a Period as a count, and says so only in its own metadata.</summary>
    private static Dictionary<string, ParquetClock?> PandasPeriods(FileMetaData metadata)
    {
        var clocks = new Dictionary<string, ParquetClock?>();
        var json = metadata.KeyValueMetadata?.Find(entry => entry.Key == "pandas")?.Value;
        foreach (var column in (json is null ? null : JsonNode.Parse(json)?["columns"]?.AsArray()) ?? [])
        {
            clocks[$"{column?["field_name"]}"] = $"{column?["numpy_type"]}" switch
            {
                "period[D]" => new(PeriodKind.Day),
                "period[M]" => new(PeriodKind.Month),
                "period[Q-DEC]" => new(PeriodKind.Quarter),
                "period[A-DEC]" or "period[Y-DEC]" => new(PeriodKind.Integer),
                _ => null,
            };
        }

        return clocks;
    }
}
