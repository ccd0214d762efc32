using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ClusterEstimation.Jobs;
using Parquet.Meta;

namespace ClusterEstimation.Data.Sources.Parquets;

/// <summary>What a column of whole numbers counts from the start of 1970.</summary>
/// <param name="Kind">Its periods.</param>
/// <param name="PerSecond">For a timestamp, its units in a second; otherwise 0.</param>
/// <param name="IsUtc">Whether a timestamp is in UTC, and not in the time of the place that it is from.</param>
internal sealed partial record ParquetClock(PeriodKind Kind, long PerSecond = 0, bool IsUtc = false)
{
    /// <summary>The place that a timestamp is from, if pandas has named it and this machine knows it.</summary>
    public TimeZoneInfo? Zone { get; init; }

    /// <summary>
    /// Finds the columns of dates, and marks them as plain numbers. The library cannot read dates in every
    /// encoding, and builds its schema only when that is first asked for.
    /// </summary>
    public static Dictionary<SchemaElement, ParquetClock> TakeFrom(FileMetaData metadata)
    {
        var (clocks, pandas) = (new Dictionary<SchemaElement, ParquetClock>(), PandasColumns(metadata));
        foreach (var element in metadata.Schema.Where(element => element.Type is Parquet.Meta.Type.INT32 or Parquet.Meta.Type.INT64))
        {
            var described = pandas.GetValueOrDefault(element.Name);
            if ((Of(element) ?? OfPeriods(described)) is not { } clock)
                continue;
            clocks[element] = clock with { Zone = clock.IsUtc ? ZoneOf(described) : null };
            (element.LogicalType, element.ConvertedType) = (null, null);
        }

        return clocks;
    }

    /// <summary>Null for a count that leaves the calendar.</summary>
    public DateTime? TimeOf(long count)
    {
        var seconds = (count / PerSecond) - (count % PerSecond < 0 ? 1 : 0);
        if (seconds is <= -30_000_000_000 or >= 30_000_000_000)
            return null;
        var time = DateTime.UnixEpoch.AddSeconds(seconds);
        return Zone is null ? time : TimeZoneInfo.ConvertTimeFromUtc(time, Zone);
    }

    public string TextOf(long count)
    {
        int NumberOf(int year) => new Period(PeriodKind.Integer, year).As(Kind).Number;
        var origin = NumberOf(1970);
        return count >= NumberOf(1000) - origin && count <= NumberOf(2999) - origin
            ? new Period(Kind, origin + (int)count).ToString()
            : $"{count}";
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

    private static Dictionary<string, JsonNode?> PandasColumns(FileMetaData metadata)
    {
        var columns = new Dictionary<string, JsonNode?>();
        var json = metadata.KeyValueMetadata?.Find(entry => entry.Key == "pandas")?.Value;
        foreach (var column in (json is null ? null : JsonNode.Parse(json)?["columns"]?.AsArray()) ?? [])
            columns[$"{column?["field_name"]}"] = column;
        return columns;
    }

    /// <summary>pandas stores a Period as a count, and says so only in its own metadata.</summary>
    private static ParquetClock? OfPeriods(JsonNode? column) => $"{column?["numpy_type"]}" switch
    {
        "period[D]" => new(PeriodKind.Day),
        "period[M]" => new(PeriodKind.Month),
        "period[Q-DEC]" => new(PeriodKind.Quarter),
        "period[A-DEC]" or "period[Y-DEC]" => new(PeriodKind.Integer),
        _ => null,
    };

    /// <summary>A zone's name becomes a path, so only a plain one is looked up.</summary>
    private static TimeZoneInfo? ZoneOf(JsonNode? column) =>
        $"{column?["metadata"]?["timezone"]}" is var name && ZoneName().IsMatch(name)
        && TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) ? zone : null;

    [GeneratedRegex("^[A-Za-z]+(/[A-Za-z_+0-9-]{1,30}){1,2}$")]
    private static partial Regex ZoneName();
}
