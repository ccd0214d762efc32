using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Reports.Answers;

/// <summary>The result that a report is about, with the words for its parts.</summary>
internal sealed record Subject(Result Result, Designs Designs, Labels Labels)
{
    public const string Estimates = "estimates";

    /// <summary>Null if it has no rows.</summary>
    public Table? Find(string name) => Result.Tables.FirstOrDefault(table => table.Name == name && table.RowCount > 0);

    /// <summary>A study's; otherwise null.</summary>
    public Table? Summary => Find(SummaryTable.Name) is { } table && SummaryTable.Fits(table) ? table : null;

    /// <summary>
    /// The place of a table's own column, which a varied setting of the same name may have displaced; or −1.
    /// </summary>
    public int ColumnOf(Table table, string name) =>
        table.IndexOf(Designs.Varied.Contains(name) ? Table.OwnPrefix + name : name);
}
