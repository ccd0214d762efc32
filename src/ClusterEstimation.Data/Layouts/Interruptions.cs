using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Data.Layouts;

/// <summary>
/// The rows without data in one pass over a table. Some, such as a total, are harmless only below the last row of data.
/// </summary>
internal sealed class Interruptions(FoundTable table)
{
    private readonly Skipped _skipped = new(table.RowWord, "holding no data");

    /// <summary>What is wrong if more data come; null while they may.</summary>
    public InputException? FaultIfDataFollow { get; private set; }

    public IEnumerable<string> Notes => _skipped.Notes;

    /// <summary>A row that may stand anywhere.</summary>
    public void AddRemark(Row row) => _skipped.Add(row);

    /// <summary>A row that must stand below the data.</summary>
    public void AddEnding(Row row, InputException faultIfDataFollow)
    {
        _skipped.Add(row);
        FaultIfDataFollow ??= faultIfDataFollow;
    }

    public void RequireThatDataMayFollow()
    {
        if (FaultIfDataFollow is not null)
            throw FaultIfDataFollow;
    }
}
