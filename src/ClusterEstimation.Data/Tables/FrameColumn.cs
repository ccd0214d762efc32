using System.Runtime.InteropServices;
using ClusterEstimation.Data.Columns;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs.Scripts;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Tables;

/// <summary>One column of a script's table: numbers or truth values if it holds nothing else, and otherwise text.</summary>
internal sealed class FrameColumn(FoundTable table, NumberColumn cells, SeriesSource source)
{
    private readonly List<double> _numbers = [];
    private readonly List<string> _texts = [];
    private int _withNumbers, _withTruth, _withText;

    public int Index => cells.Index;

    /// <summary>Whether the job says so. Only an empty cell is then a gap, and NA is Namibia.</summary>
    public bool IsDeclaredText { get; init; }

    public string[]? Levels { get; init; }

    private bool IsText => IsDeclaredText || _withText > 0;

    private HashSet<string>? Allowed => field ??= Levels is null ? null : [.. Levels, ""];

    public void Survey(Row row)
    {
        if (TableColumns.TruthValue(row[Index]) is not null)
        {
            _withTruth++;
        }
        else if (cells.HoldsNumber(row) || Infinity(row[Index]) is not null)
        {
            _withNumbers++;
            cells.Survey(row);
        }
        else if (cells.HoldsText(row))
        {
            _withText++;
        }
    }

    /// <summary>Ends the survey.</summary>
    public void Decide(List<string> notes)
    {
        if (!IsText)
            cells.Decide(timeColumn: null);
        else if (!IsDeclaredText && _withNumbers > _withText)
            notes.Add($"Column {Wording.Quote(cells.Name)} was read as text, since {_withText:N0} of its cells are not numbers.");
    }

    public void Add(Row row)
    {
        // Stata's labelled numbers are their labels only where the job asks for text.
        var text = IsDeclaredText ? row.Shown(Index) : row[Index];
        var isListed = source.Missing?.Contains(text) == true;
        if (!IsText)
        {
            _numbers.Add(isListed ? double.NaN : TableColumns.TruthValue(text) ?? Infinity(text) ?? cells.Read(row));
            return;
        }

        _texts.Add(isListed || (!IsDeclaredText && text == "NA") ? "" : text);
        if (Allowed?.Contains(_texts[^1]) == false)
            throw table.Error(row.Line, $"{Wording.Quote(text)} is not among the levels of {Wording.Quote(cells.Name)} under 'types'.");
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteName(cells.Name);
        var kind = Levels is not null ? "factor" : IsText ? "text" : _withTruth > 0 && _withNumbers == 0 ? "logical" : null;
        if (kind is not null)
            writer.WriteKind(kind);
        if (IsText)
            writer.WriteTexts(_texts);
        else
            writer.WriteNumbers(CollectionsMarshal.AsSpan(_numbers));
        if (kind is not null)
            writer.WriteTexts(Levels ?? []);
    }

    /// <summary>As R and pandas write it.</summary>
    private static double? Infinity(string text) => text switch
    {
        "inf" or "Inf" => double.PositiveInfinity,
        "-inf" or "-Inf" => double.NegativeInfinity,
        _ => null,
    };
}
