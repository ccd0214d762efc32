using System.Runtime.InteropServices;
using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Tables;

/// <summary>A column whose text only tells groups apart, such as states or firms.</summary>
internal sealed class LabelColumn(int index, string name, SeriesSource source)
{
    private readonly HashSet<string> _missing = new([.. Cell.UsualMissing, .. source.Missing ?? []], StringComparer.OrdinalIgnoreCase);
    private readonly OrderedDictionary<string, int> _labels = [];
    private bool _hasMetNa;

    public int Index => index;

    public string Name => name;

    /// <summary>The number of the row's label, in the order in which labels were met; NaN where it is missing.</summary>
    public double Read(Row row)
    {
        var text = row[index];
        if (_labels.TryGetValue(text, out var known))
            return known;
        _hasMetNa |= text == "NA";
        return _missing.Contains(text) ? double.NaN : _labels[text] = _labels.Count;
    }

    public string LabelOf(double number) => _labels.GetAt((int)number).Key;

    /// <summary>Numbers the labels in their own order, so that the order of the rows has no say in that of the units.</summary>
    public void Renumber(List<double> numbers)
    {
        var ranks = new int[_labels.Count];
        var sorted = _labels.OrderBy(label => label.Key.Length).ThenBy(label => label.Key, StringComparer.Ordinal);
        foreach (var (rank, label) in sorted.Index())
            ranks[label.Value] = rank;
        foreach (ref var number in CollectionsMarshal.AsSpan(numbers))
            number = double.IsNaN(number) ? double.NaN : ranks[(int)number];
    }

    public IEnumerable<string> Doubts()
    {
        if (_hasMetNa && _labels.Count > 0 && _labels.Keys.All(label => label is [>= 'A' and <= 'Z', >= 'A' and <= 'Z']))
            yield return $"NA in column {Wording.Quote(name)} was read as missing. If it is a code, such as Namibia's, rename it.";

        // 7 and 7.0 come of files that were joined. Long numbers are left alone, since a double cannot tell them apart.
        static string Folded(string label) => label.Length < 16 && NumberText.Parse(label, DecimalMark.Point) is { } number
            ? $"{number.Value}"
            : label.ToUpperInvariant();
        var seen = new Dictionary<string, string>();
        if (_labels.Keys.FirstOrDefault(label => !seen.TryAdd(Folded(label), label)) is { } twin)
        {
            yield return $"{Wording.Quote(seen[Folded(twin)])} and {Wording.Quote(twin)} in column {Wording.Quote(name)} "
                + "were read as two groups. If they are one, spell them alike.";
        }
    }
}
