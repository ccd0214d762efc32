using ClusterEstimation.Data.Selection;
using ClusterEstimation.Data.Tables;
using ClusterEstimation.Data.Timelines;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data;

/// <summary>Turns the data blocks of one job into series. It opens each file once, however many columns the job takes from it.</summary>
internal sealed class SeriesReader : IDisposable
{
    private readonly TableShelf _shelf;
    private readonly TimeSeriesReader _timeSeries;
    private (string Key, TableReader Reader)? _lastTable;

    /// <summary>On the groups that <c>by</c> left out, for the next reading to carry.</summary>
    private List<string> _groupNotes = [];

    /// <param name="standardInput">Stands in for the program's own.</param>
    public SeriesReader(Func<Stream>? standardInput = null)
    {
        _shelf = new TableShelf(standardInput ?? OpenStandardInput);
        _timeSeries = new TimeSeriesReader(_shelf);
    }

    /// <summary>Reads a job file and its data.</summary>
    public static JobFile Load(string path, IEnumerable<string> overrides, MethodCatalogue catalogue) =>
        Parse(JobFile.ReadText(path), path, overrides, catalogue);

    /// <summary>As <see cref="Load"/>, from text that stands for the file at <paramref name="path"/>.</summary>
    public static JobFile Parse(string text, string path, IEnumerable<string> overrides, MethodCatalogue catalogue)
    {
        using var reader = new SeriesReader();
        return JobFile.Parse(text, path, overrides, catalogue, reader.Read);
    }

    public SeriesReading Read(SeriesSource source) => TableShelf.Guarded(source.File, () =>
    {
        if (_shelf.OpenGroups(source) is { } groups)
            throw new GroupsException(source.By!, WithValues(source, groups));

        var reading = source switch
        {
            { TablePart.Texts: { } texts } => new FrameReader(_shelf.Table(source), source, texts).Read(),
            { TablePart: { } part } => TableOf(source, part.Request).Reading(part),
            { PanelValue: not null } => PanelReader.Read(_shelf.Table(source), source),
            _ => _timeSeries.Read(source),
        };
        (var notes, _groupNotes) = (_groupNotes, []);
        return new SeriesReading(reading.Series, reading.Path, [.. notes, .. reading.Notes.Except(reading.Series.Doubts)]) { File = source.File };
    });

    public void Dispose() => _shelf.Dispose();

    private static Stream OpenStandardInput() => Console.IsInputRedirected
        ? Console.OpenStandardInput()
        : throw new SettingException("file", $"'{SeriesSource.StandardInput}' means standard input, but nothing is piped in.");

    /// <summary>Downloads list every country, whether or not it has the series.</summary>
    private List<string[]> WithValues(SeriesSource source, List<string[]> groups)
    {
        if (source.TablePart is not null || source.PanelValue is not null)
            return groups;
        var byEmptiness = groups.ToLookup(group => _timeSeries.IsEmpty(RowGroups.Choosing(source, group)));
        if (!byEmptiness.Contains(true) || !byEmptiness.Contains(false))
            return groups;
        List<string> empty = [.. byEmptiness[true].Select(group => string.Join(", ", group))];
        _groupNotes = [$"'by' left out the groups that have no value. {Wording.List(empty, "groups")}"];
        return [.. byEmptiness[false]];
    }

    /// <summary>All the columns of a request are read in one pass, and then asked for one by one.</summary>
    private TableReader TableOf(SeriesSource source, TableRequest request)
    {
        var key = RecordType.TextOf(source) + request.Key;
        if (_lastTable?.Key != key)
            _lastTable = (key, new TableReader(_shelf.Table(source), source, request));
        return _lastTable.Value.Reader;
    }
}
