using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Sources;

/// <summary>The rows of a file or a sheet, which can be gone through many times, one pass after another.</summary>
/// <param name="Name">The file, with the sheet if it has any.</param>
/// <param name="Separator">Null unless it is text.</param>
/// <param name="MostRows">No fewer than there are.</param>
/// <param name="Rows">Reads the rows each time that it is enumerated.</param>
internal sealed record SourceTable(string Name, Separator? Separator, int MostRows, IEnumerable<Row> Rows)
{
    private const int MostKeptCells = 1_000_000;

    /// <summary>The columns' names, where the file declares them. Every row is then data.</summary>
    public string[]? Names { get; init; }

    /// <summary>What was assumed or left out in making the rows.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The <see cref="HeadOf"/> its rows.</summary>
    public List<Row> Head
    {
        get => field ??= HeadOf(Rows);
        init;
    }

    /// <summary>What the user's editor calls a row.</summary>
    public string RowWord => Separator is null ? "row" : "line";

    /// <summary>Copies of the first filled rows from a line on, with one blank row for each run of them.</summary>
    public static List<Row> HeadOf(IEnumerable<Row> rows, int firstLine = 1)
    {
        var (head, cells) = (new List<Row>(), 0L);
        foreach (var row in rows.Where(row => row.Line >= firstLine && !(row.IsBlank && head is [] or [.., { IsBlank: true }])))
        {
            head.Add(row.Copy());
            if (head.Count >= DataLimits.HeadRows || (cells += row.Count) > MostKeptCells)
                break;
        }

        return head;
    }

    /// <summary>Copies of the rows if they are few, since a job may read each of many columns.</summary>
    public static IEnumerable<Row> KeptIfSmall(IEnumerable<Row> rows)
    {
        var (kept, cells) = (new List<Row>(), 0L);
        foreach (var row in rows)
        {
            if ((cells += row.Count + 1) > MostKeptCells)
                return rows;
            kept.Add(row.Copy());
        }

        return kept;
    }

    public List<Row> HeadFrom(int? line) => line is null ? Head : HeadOf(Rows, line.Value);

    public InputException Error(int line, string problem) => new($"{Name}, {RowWord} {line}: {problem}");
}
