using System.IO.Compression;
using System.IO.Hashing;
using System.Text.RegularExpressions;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Sources;

/// <summary>A zip file: the parts of a workbook, or a table among its read-me and metadata files.</summary>
internal sealed partial class Archive : IDisposable
{
    private readonly string _name;
    private readonly ZipArchive _zip;

    public Archive(string name, Stream bytes)
    {
        _name = name;
        var metered = new MeteredStream(bytes, DataLimits.ArchiveListBytes, () => new InputException(
            $"{name}: a zip file's list of contents may take at most {DataLimits.ArchiveListBytes >> 20} MiB. Unzip it."));
        _zip = Guarded(() => new ZipArchive(metered, ZipArchiveMode.Read, leaveOpen: true));
        Parts = Guarded(() => _zip.Entries.Where(part => part.Name != "").ToList());
        metered.Lift();
    }

    public List<ZipArchiveEntry> Parts { get; }

    public bool IsWorkbook => Part("_rels/.rels") is not null || Part("xl/workbook.xml") is not null;

    public ZipArchiveEntry? Part(string path) =>
        Parts.Find(part => part.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase));

    /// <summary>The file that <c>sheet</c> names, or else the only one that may be a table.</summary>
    public (ZipArchiveEntry Member, bool IsNamed) ChooseTable(string? sheet)
    {
        if (Part("mimetype") is not null)
            throw new InputException($"{_name}: this is an OpenDocument file. Save it as .xlsx or CSV.");
        var files = Parts.FindAll(part => !Hidden().IsMatch(part.FullName));
        bool IsCalled(ZipArchiveEntry part) =>
            new[] { part.FullName, part.Name, Path.GetFileNameWithoutExtension(part.Name) }
            .Contains(sheet, StringComparer.OrdinalIgnoreCase);
        if (files.FindAll(IsCalled) is [var named])
            return (named, !named.Name.Contains(".xls", StringComparison.OrdinalIgnoreCase) || sheet!.Contains('.'));
        if ((files.Count == 1 ? files : files.FindAll(part => !AboutTheData().IsMatch(part.Name))) is [var only])
            return (only, false);

        var names = Wording.List(files.ConvertAll(part => part.FullName), "files");
        throw new SettingException("sheet", $"say which file in {_name} to read. {names}");
    }

    /// <summary>A temporary copy. .NET does not compare the checksum, and a changed digit would pass for data.</summary>
    public Stream Extract(ZipArchiveEntry member)
    {
        if (member.IsEncrypted)
            throw new InputException($"{_name}: this zip file has a password. Unzip it.");
        if (member.Length > DataLimits.Bytes)
            throw DataLimits.TooLarge(_name);

        var (copy, checksum) = (Guarded(() => Streams.Spool(_name, member.Open())), new Crc32());
        copy.Position = 0;
        checksum.Append(copy);
        if (checksum.GetCurrentHashAsUInt32() == member.Crc32)
            return copy;
        copy.Dispose();
        throw Damaged();
    }

    public T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException or ArgumentException)
        {
            throw Damaged();
        }
    }

    public void Dispose() => _zip.Dispose();

    private InputException Damaged() =>
        new($"{_name}: the workbook is damaged, or the zip file is. Was it cut short? Download or save it again.");

    [GeneratedRegex(@"(^|/)(__MACOSX/|\.[^./])")]
    private static partial Regex Hidden();

    [GeneratedRegex(
        @"read[-_ ]?me|meta[-_ ]?data|licen[cs]e|codebook|^notes?\b|\.(pdf|docx?|html?|md|json|xml|png|jpg|do|r|py)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex AboutTheData();
}
