using System.IO.Compression;
using ClusterEstimation.Data.Sources.Parquets;
using ClusterEstimation.Data.Sources.Stata;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Sources;

/// <summary>A file's bytes, and what kind of file they make. Its name decides nothing.</summary>
internal sealed class DataFile(string name, Stream bytes, bool wasPacked = false) : IDisposable
{
    /// <summary>What was unpacked from this file, by its name in the archive.</summary>
    private readonly Dictionary<string, DataFile> _unpacked = [];

    private enum Kind
    {
        Text,
        Gzip,
        Zip,
        OldWorkbook,
        Stata,
        Parquet,
    }

    /// <param name="path">A file, a pipe, or <see cref="SeriesSource.StandardInput"/>.</param>
    /// <param name="standardInput">Opens the program's standard input.</param>
    public static DataFile Open(string path, Func<Stream> standardInput)
    {
        // Excel keeps the file open while the user looks at it.
        var (name, bytes) = path == SeriesSource.StandardInput
            ? ("standard input", standardInput())
            : (path, new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        return new DataFile(name, bytes.CanSeek ? bytes : Streams.Spool(name, bytes));
    }

    public SourceTable Table(SeriesSource source)
    {
        if (bytes.Length > DataLimits.Bytes)
            throw DataLimits.TooLarge(name);
        var kind = KindOf(Rewound());
        if (source.Sheet is not null && kind is Kind.Text or Kind.Stata or Kind.Parquet)
            throw HasNoSheets();
        return kind switch
        {
            Kind.Zip => FromZip(source),
            Kind.Gzip => FromGzip(source),
            Kind.OldWorkbook => Workbook.OfXls(name, Rewound, source.Sheet),
            Kind.Stata => StataTable.Read(name, bytes),
            Kind.Parquet => ParquetTable.Read(name, bytes),
            _ => TextFile.Read(name, Rewound, source),
        };
    }

    public void Dispose()
    {
        foreach (var file in _unpacked.Values)
            file.Dispose();
        bytes.Dispose();
    }

    private static Kind KindOf(Stream content) => Streams.Start(content) switch
    {
        [0x50, 0x4B, 3, 4, ..] or [0x50, 0x4B, 5, 6, ..] => Kind.Zip,
        [0x1F, 0x8B, ..] => Kind.Gzip,
        [0xD0, 0xCF, 0x11, 0xE0, ..] => Kind.OldWorkbook,
        [(byte)'P', (byte)'A', (byte)'R', (byte)'1', 0x15 or 0x26, ..] => Kind.Parquet,
        var start when StataLayout.IsStartOf(start) => Kind.Stata,
        _ => Kind.Text,
    };

    private SourceTable FromGzip(SeriesSource source)
    {
        Stream Unpacked() => new GZipStream(Rewound(), CompressionMode.Decompress, leaveOpen: true);
        try
        {
            // Text is unpacked as it is read. The other kinds are read out of order, so they need a copy.
            if (KindOf(Unpacked()) == Kind.Text)
                return source.Sheet is null ? TextFile.Read(name, Unpacked, source) : throw HasNoSheets();
            return Unpack(name, () => Streams.Spool(name, Unpacked())).Table(source);
        }
        catch (InvalidDataException)
        {
            throw new InputException($"{name}: this gzip file is damaged, or was cut short.");
        }
    }

    private SourceTable FromZip(SeriesSource source)
    {
        using var archive = new Archive(name, Rewound());
        if (archive.IsWorkbook)
        {
            WorkbookParts.RequireWithinLimits(name, archive.Parts);
            if (!WorkbookParts.NeedsRepacking(archive))
                return Workbook.OfXlsx(name, Rewound, source.Sheet);
            if (!_unpacked.TryGetValue("", out var copy))
                copy = _unpacked[""] = new DataFile(name, WorkbookParts.Repack(archive));
            return Workbook.OfXlsx(name, copy.Rewound, source.Sheet);
        }

        var (member, isNamed) = archive.ChooseTable(source.Sheet);
        var file = Unpack($"{name}, file {Wording.Quote(member.FullName)}", () => archive.Extract(member));
        return file.Table(isNamed ? source with { Sheet = null } : source);
    }

    private DataFile Unpack(string inner, Func<Stream> copy)
    {
        if (wasPacked)
            throw new InputException($"{name}: this is an archive inside another. Unpack the outer one.");
        if (!_unpacked.TryGetValue(inner, out var file))
            file = _unpacked[inner] = new DataFile(inner, copy(), wasPacked: true);
        return file;
    }

    private SettingException HasNoSheets() => new("sheet", $"{name} is not a workbook, so it has no sheets.");

    private Stream Rewound()
    {
        bytes.Position = 0;
        return bytes;
    }
}
