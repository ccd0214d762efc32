using ClusterEstimation.Jobs;

namespace ClusterEstimation.Data.Sources.Stata;

/// <summary>What follows the data of a .dta file: its long texts, and its value labels.</summary>
internal sealed class StataTexts
{
    private readonly StataBytes _file;
    private readonly StataLayout _layout;
    private readonly Dictionary<(ulong Variable, ulong Row), string> _longTexts = [];
    private readonly Dictionary<string, Dictionary<int, string>> _labelSets = [];
    private long _held;

    public StataTexts(StataBytes file, StataLayout layout)
    {
        (_file, _layout, file.Position) = (file, layout, layout.DataEnd);
        if (layout.Release < 117)
        {
            while (file.Left > 0)
                ReadLabels();
            return;
        }

        file.Expect("</data><strls>");
        while (file.Has("GSO"))
            ReadLongText();
        file.Expect("</strls><value_labels>");
        while (file.Has("<lbl>"))
        {
            ReadLabels();
            file.Expect("</lbl>");
        }

        file.Expect("</value_labels></stata_dta>");
    }

    public Dictionary<int, string>? LabelsOf(StataVariable variable) =>
        variable is { IsNumber: true, DateUnit: null } ? _labelSets.GetValueOrDefault(variable.LabelSet) : null;

    /// <summary>A cell names the variable and the row where its text first stood, or has zeros for none.</summary>
    public string LongText(ReadOnlySpan<byte> cell)
    {
        var split = _layout.Release switch { 117 => 4, 118 => 2, _ => 3 };
        var key = (_file.UnsignedOf(cell[..split]), _file.UnsignedOf(cell[split..]));
        return key == (0, 0) ? "" : _longTexts.GetValueOrDefault(key) ?? throw _file.Damaged();
    }

    private void ReadLongText()
    {
        var key = ((ulong)_file.Number(4), (ulong)_file.Number(_layout.Release == 117 ? 4 : 8));
        _file.Position++;
        _longTexts[key] = StataBytes.TextOf(_file.Take(Held(_file.Number(4))));
    }

    private void ReadLabels()
    {
        var length = Held(_file.Number(4));
        var name = _file.Texts(1, _layout.NameBytes + 3)[0];
        var (count, textBytes) = (_file.Number(4), _file.Number(4));
        if (8 + (8 * count) + textBytes != length)
            throw _file.Damaged();

        var (starts, values, text) = (_file.Take(4 * count), _file.Take(4 * count), _file.Take(textBytes));
        var labels = _labelSets[name] = [];
        for (var i = 0; i < count; i++)
        {
            var start = _file.UnsignedOf(starts.AsSpan(4 * i, 4));
            var label = start < (ulong)text.Length ? StataBytes.TextOf(text.AsSpan((int)start)) : throw _file.Damaged();

            // Many values may point at one text, so what they come to is counted too.
            Held(label.Length);
            labels[(int)_file.UnsignedOf(values.AsSpan(4 * i, 4))] = label;
        }
    }

    /// <summary>Counts a piece, and what it takes to keep one, against the limit.</summary>
    private long Held(long bytes) => bytes > _file.Left + DataLimits.StataTextBytes ? throw _file.Damaged()
        : (_held += bytes + 32) <= DataLimits.StataTextBytes ? bytes
        : throw new InputException(
            $"{_file.Name}: a Stata file may hold at most {DataLimits.StataTextBytes >> 20} MiB of value labels and "
            + "long text (strL). Drop the variables that you do not need.");
}
