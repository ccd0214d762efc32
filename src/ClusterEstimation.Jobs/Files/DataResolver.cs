using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Files;

/// <summary>
/// Supplies the series that a job file names. The designs of a campaign often share one, which is read once.
/// </summary>
internal sealed class DataResolver(string jobPath, SeriesFileReader readSeries)
{
    private readonly OrderedDictionary<string, SeriesReading> _readings = [];

    public IReadOnlyList<SeriesReading> Readings => [.. _readings.Values];

    public Series Resolve(Node block, string key)
    {
        var source = SourceOf(block, key);
        try
        {
            var request = source.Key;
            if (!_readings.TryGetValue(request, out var reading))
                _readings.Add(request, reading = readSeries(source));
            return reading.Series;
        }
        catch (SettingException error)
        {
            throw new SettingException($"{key}.{error.Key}", error.Problem);
        }
        catch (GroupsException groups)
        {
            throw new GroupsException(groups.Columns, groups.Groups) { Key = key };
        }
    }

    private SeriesSource SourceOf(Node node, string key)
    {
        var source = (SeriesSource)SeriesType.Source.Read(node, key, defaultValue: null, Resolve);
        var block = (MapNode)node;
        if (source.DivideBy?.Source is { } divisor)
            source = source with { DivideBy = new(null, Located(divisor, (MapNode)block["divide_by"]!, $"{key}.divide_by")) };
        return Located(source, block, key) with
        {
            PanelValue = block.PanelValue,
            TablePart = block.TablePart,
            Alongside = [.. block.Alongside.Select(other => SourceOf(other, key))],
        };
    }

    private SeriesSource Located(SeriesSource source, MapNode block, string key)
    {
        try
        {
            return source with { File = DataPath.Locate(source.File, jobPath, onCommandLine: block.PlaceOf("file").Line == 0) };
        }
        catch (SettingException error)
        {
            throw new SettingException($"{key}.{error.Key}", error.Problem);
        }
    }
}
