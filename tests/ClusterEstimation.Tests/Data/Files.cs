using System.IO.Compression;
using System.Text;
using ClusterEstimation.Data;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Tests.Data;

/// <summary>Reads small files from memory. In their text, | ends a line.</summary>
internal static class Files
{
    public static SeriesReading Read(string text, string block = "") => Read(Encoding.UTF8.GetBytes(text.Replace('|', '\n')), block);

    public static SeriesReading Read(byte[] bytes, string block = "")
    {
        using var reader = new SeriesReader(() => new MemoryStream(bytes));
        var node = YamlReader.ReadFile($"{{file: '-', {block}}}", "job.yaml");
        return reader.Read((SeriesSource)SeriesType.Source.Read(node, "data", null, (_, _) => throw new NotSupportedException()));
    }

    /// <summary>Every series that a job takes from its files.</summary>
    public static IReadOnlyList<SeriesReading> ReadJob(string job, string path = "job.yaml") =>
        SeriesReader.Parse(job, path, [], TestMethods.Catalogue).Data;

    public static string Refusal(string text, string block = "") => Assert.ThrowsAny<InputException>(() => Read(text, block)).Message;

    public static string Refusal(byte[] bytes, string block = "") => Assert.ThrowsAny<InputException>(() => Read(bytes, block)).Message;

    /// <summary>As "1987-01=1.5 1987-02=2".</summary>
    public static string Shown(this SeriesReading reading) => string.Join(
        ' ', reading.Series.Values.Select((value, i) => (reading.Series.Periods.IsEmpty ? "" : $"{reading.Series.Periods[i]}=") + $"{value:G9}"));

    /// <summary>As "24: 2015Q1=79.49 2020Q4=84".</summary>
    public static string Ends(this SeriesReading reading)
    {
        var rows = reading.Shown().Split(' ');
        return $"{rows.Length}: {rows[0]} {rows[^1]}";
    }

    /// <summary>A header, and a row for each of 0, 1, 2 and so on.</summary>
    public static string Lines(string header, int count, Func<int, string> row, bool newestFirst = false)
    {
        var rows = Enumerable.Range(0, count).Select(row);
        return $"{header}|{string.Join('|', newestFirst ? rows.Reverse() : rows)}";
    }

    public static byte[] Zip(params (string Name, byte[] Bytes)[] files)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (name, bytes) in files)
            {
                using var member = zip.CreateEntry(name).Open();
                member.Write(bytes);
            }
        }

        return packed.ToArray();
    }

    public static byte[] Gzip(Action<Stream> write)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            write(gzip);
        return packed.ToArray();
    }
}
