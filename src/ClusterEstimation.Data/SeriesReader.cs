using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Data.Tables;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data;

/// <summary>Turns the data blocks of one job into series. It opens each file once, however many columns the job takes from it.</summary>
/// <param name="standardInput">Stands in for the program's own.</param>
internal sealed class SeriesReader(Func<Stream>? standardInput = null) : IDisposable
{
    private readonly Dictionary<string, DataFile> _files = [];
    private readonly Dictionary<(string, string?, Separator?, DecimalMark?, int?), (SourceTable Table, Header Header)> _tables = [];
    private (string Key, TableReader Reader)? _lastTable;

    /// <summary>Reads a job file and its data.</summary>
    public static JobFile Load(string path, IEnumerable<string> overrides, MethodCatalogue catalogue) =>
        Parse(JobFile.ReadText(path), path, overrides, catalogue);

    /// <summary>As <see cref="Load"/>, from text that stands for the file at <paramref name="path"/>.</summary>
    public static JobFile Parse(string text, string path, IEnumerable<string> overrides, MethodCatalogue catalogue)
    {
        using var reader = new SeriesReader();
        return JobFile.Parse(text, path, overrides, catalogue, reader.Read);
    }

    public SeriesReading Read(SeriesSource source)
    {
        try
        {
            var (table, header) = Open(source);
            if (source.TablePart?.Texts is { } texts)
                return new FrameReader(table, header, source, texts).Read() with { File = source.File };
            if (source.TablePart is { } part)
                return TableOf(source, part.Request, table, header).Reading(part) with { File = source.File };
            ScannedColumn Scan(SeriesSource one) => RowScanner.Scan(table, header, one);
            var reading = source.PanelValue is null ? TimeSeries.From(Scan(source), table, source) : PanelReader.Read(source, table, Scan);
            return reading with { File = source.File };
        }
        catch (Exception error) when (FileProblem.Describe(error, source.File) is { } problem)
        {
            throw new SettingException("file", $"cannot read {source.File}: {problem}");
        }
        catch (OutOfMemoryException)
        {
            throw new SettingException("file", $"there is not enough memory to read {source.File}.");
        }
    }

    public void Dispose()
    {
        foreach (var file in _files.Values)
            file.Dispose();
    }

    private static Stream OpenStandardInput() => Console.IsInputRedirected
        ? Console.OpenStandardInput()
        : throw new SettingException("file", $"'{SeriesSource.StandardInput}' means standard input, but nothing is piped in.");

    /// <summary>All the columns of a request are read in one pass, and then asked for one by one.</summary>
    private TableReader TableOf(SeriesSource source, TableRequest request, SourceTable table, Header header)
    {
        var key = RecordType.TextOf(source) + request.Key;
        return _lastTable?.Key == key ? _lastTable.Value.Reader : (_lastTable = (key, new(table, header, source, request))).Value.Reader;
    }

    private (SourceTable Table, Header Header) Open(SeriesSource source)
    {
        var key = (source.File, source.Sheet, source.Separator, source.Decimal, source.Header);
        if (_tables.TryGetValue(key, out var known))
            return known;
        if (!_files.TryGetValue(source.File, out var file))
            file = _files[source.File] = DataFile.Open(source.File, standardInput ?? OpenStandardInput);
        var table = file.Table(source);
        return _tables[key] = (table, new Header(table, source.Header));
    }
}
