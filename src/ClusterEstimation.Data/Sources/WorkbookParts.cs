using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Data.Sources;

/// <summary>What is done to the parts of an .xlsx file before the library sees them.</summary>
internal static partial class WorkbookParts
{
    private const string RootList = "_rels/.rels";

    public static InputException TooLarge(string name) => new(
        $"{name}: a workbook may hold at most {DataLimits.WorkbookBytes >> 20} MiB unpacked, and "
        + $"{DataLimits.WorkbookPartBytes >> 20} MiB of text or as an .xls file. Save the sheet as CSV.");

    /// <summary>A part cannot unpack to more than it declares, since reading stops there.</summary>
    public static void RequireWithinLimits(string name, List<ZipArchiveEntry> parts)
    {
        if (parts.Sum(part => (double)part.Length) > DataLimits.WorkbookBytes
            || parts.Exists(part => part.Length > DataLimits.WorkbookPartBytes && IsHeldWhole(part)))
            throw TooLarge(name);
    }

    /// <summary>The library finds a workbook outside xl/ only by a path that has no leading slash.</summary>
    public static bool NeedsRepacking(Archive archive) =>
        archive.Part("xl/workbook.xml") is null && LeadingSlash().IsMatch(RootListOf(archive));

    /// <summary>A temporary copy with those slashes removed.</summary>
    public static Stream Repack(Archive archive) => archive.Guarded(() =>
    {
        var copy = Streams.Temporary();
        using var zip = new ZipArchive(copy, ZipArchiveMode.Create, leaveOpen: true);
        var root = archive.Part(RootList);
        foreach (var part in archive.Parts)
        {
            using var from = part == root
                ? new MemoryStream(Encoding.UTF8.GetBytes(LeadingSlash().Replace(RootListOf(archive), "")))
                : part.Open();
            using var to = zip.CreateEntry(part.FullName, CompressionLevel.NoCompression).Open();
            from.CopyTo(to);
        }

        return copy;
    });

    private static string RootListOf(Archive archive) => archive.Guarded(() =>
    {
        using var text = new StreamReader(archive.Part(RootList)!.Open());
        return text.ReadToEnd();
    });

    /// <summary>A part may have any name, so its first element is looked at too.</summary>
    private static bool IsHeldWhole(ZipArchiveEntry part)
    {
        if (HeldWhole().IsMatch(part.Name))
            return true;
        try
        {
            var settings = new XmlReaderSettings { IgnoreComments = true, IgnoreWhitespace = true, CloseInput = true };
            using var xml = XmlReader.Create(part.Open(), settings);
            xml.MoveToContent();
            return xml.LocalName is "sst" or "styleSheet" or "workbook";
        }
        catch (Exception error) when (error is XmlException or InvalidDataException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"^(sharedStrings|styles|workbook)\.|\.rels$", RegexOptions.IgnoreCase)]
    private static partial Regex HeldWhole();

    [GeneratedRegex("""(?<=\bTarget=["'])/""")]
    private static partial Regex LeadingSlash();
}
