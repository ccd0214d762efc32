using System.Globalization;
using System.Text;
using ClusterEstimation.Data.Periods;
using ClusterEstimation.Jobs.Settings;
using Parquet;
using Parquet.Schema;

namespace ClusterEstimation.Data.Sources.Parquets;

/// <summary>A column of single values, which gives each row group's as text.</summary>
/// <param name="data">Its place in the schema.</param>
/// <param name="clock">For dates, what its numbers count.</param>
internal sealed class ParquetColumn(DataField data, ParquetClock? clock)
{
    private static readonly Type[] Numbers =
    [
        typeof(double), typeof(float), typeof(decimal), typeof(long), typeof(int), typeof(short), typeof(sbyte),
        typeof(ulong), typeof(uint), typeof(ushort), typeof(byte),
    ];

    private static readonly Type[] Others =
        [typeof(DateTime), typeof(ReadOnlyMemory<char>), typeof(ReadOnlyMemory<byte>)];

    private bool? _isEve;

    public DataField Field => data;

    public Stored Storage { get; } = clock is null && Numbers.Contains(data.ClrType) ? Stored.AsNumber : Stored.AsText;

    /// <summary>What was assumed of its times, once some have been read.</summary>
    public string? Note => _isEve is not { } isEve ? null
        : isEve ? $"The times in column {Wording.Quote(data.Name)} are stored in UTC, and were taken for midnights "
            + "further east."
        : $"The times in column {Wording.Quote(data.Name)} were read in UTC.";

    public static bool CanRead(Parquet.Schema.Field field, ParquetReader file)
    {
        if (field is not DataField { IsArray: false } column)
            return false;

        // The library misreads truth values that are encoded in runs, as version 2 of the format's pages has them.
        bool IsPlain(ParquetRowGroupReader group) =>
            group.GetMetadata(column)?.MetaData?.Encodings.Contains(Parquet.Meta.Encoding.PLAIN) == true;
        return column.ClrType == typeof(bool)
            ? file.RowGroups.All(group => group.RowCount == 0 || IsPlain(group))
            : Numbers.Contains(column.ClrType) || Others.Contains(column.ClrType);
    }

    /// <returns>The text of each row in the group.</returns>
    public Func<int, string> Read(ParquetRowGroupReader group)
    {
        Func<int, string> Texts<T>(Func<T, string> textOf)
            where T : struct => TextsOf(Values<T>(group), textOf);
        Func<int, string> Plain<T>()
            where T : struct, IFormattable => Texts<T>(value => value.ToString(null, CultureInfo.InvariantCulture));

        return Type.GetTypeCode(data.ClrType) switch
        {
            TypeCode.Int64 when clock is { PerSecond: > 0 } => Times(Values<long>(group), clock),
            TypeCode.Int64 when clock is not null => Texts<long>(clock.TextOf),
            TypeCode.Int32 when clock is not null => Texts<int>(count => clock.TextOf(count)),
            TypeCode.Double => Texts<double>(NumberText),
            TypeCode.Single => Texts<float>(value => NumberText(value)),
            TypeCode.Decimal => Plain<decimal>(),
            TypeCode.Int64 => Plain<long>(),
            TypeCode.Int32 => Plain<int>(),
            TypeCode.Int16 => Plain<short>(),
            TypeCode.SByte => Plain<sbyte>(),
            TypeCode.UInt64 => Plain<ulong>(),
            TypeCode.UInt32 => Plain<uint>(),
            TypeCode.UInt16 => Plain<ushort>(),
            TypeCode.Byte => Plain<byte>(),
            TypeCode.Boolean => Texts<bool>(value => value ? "TRUE" : "FALSE"),
            TypeCode.DateTime => Texts<DateTime>(TimeText),
            _ when data.ClrType == typeof(ReadOnlyMemory<char>) =>
                Texts<ReadOnlyMemory<char>>(text => Shortened(text.ToString())),
            _ => Texts<ReadOnlyMemory<byte>>(bytes => Shortened(Encoding.UTF8.GetString(bytes.Span))),
        };
    }

    private static Func<int, string> TextsOf<T>((T[] Values, int[]? Places) column, Func<T, string> textOf) =>
        row => (column.Places?[row] ?? row) is >= 0 and var place ? textOf(column.Values[place]) : "";

    private static string Shortened(string text) => text.Length <= DataLimits.FieldCharacters
        ? text.Trim()
        : string.Concat(text.AsSpan(0, DataLimits.FieldCharacters), "…");

    private static string NumberText(double value) => double.IsNaN(value) ? ""
        : double.IsInfinity(value) ? (value > 0 ? "Inf" : "-Inf")
        : value.ToString(CultureInfo.InvariantCulture);

    private static string TimeText(DateTime time) =>
        time.TimeOfDay == TimeSpan.Zero ? $"{time:yyyy-MM-dd}" : $"{time:yyyy-MM-dd HH:mm:ss}";

    private Func<int, string> Times((long[] Values, int[]? Places) column, ParquetClock stamps)
    {
        if (stamps is { IsUtc: true, Zone: null })
        {
            var first = column.Values.Take(column.Places?.Max() + 1 ?? column.Values.Length).Distinct()
                .Take(DataLimits.HeadRows);
            _isEve ??= Midnights.AreEastOfGreenwich([.. first.Select(stamps.TimeOf).OfType<DateTime>()]);
        }

        return TextsOf(
            column,
            count => stamps.TimeOf(count) is { } time ? TimeText(_isEve == true ? time.Date.AddDays(1) : time) : $"{count}");
    }

    /// <summary>The values that are there, and for a column that may lack some, each row's place among them or −1.</summary>
    private (T[] Values, int[]? Places) Values<T>(ParquetRowGroupReader group)
        where T : struct
    {
        var values = new T[group.RowCount];
        var places = data.MaxDefinitionLevel > 0 ? new int[group.RowCount] : null;
        var levels = places is null ? (Memory<int>?)null : places.AsMemory();
        group.ReadRawAsync<T>(data, values, levels, null).AsTask().GetAwaiter().GetResult();
        for (var (row, next) = (0, 0); row < places?.Length; row++)
            places[row] = places[row] == data.MaxDefinitionLevel ? next++ : -1;
        return (values, places);
    }
}
