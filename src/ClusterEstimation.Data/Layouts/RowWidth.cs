using System.Text.RegularExpressions;
using ClusterEstimation.Data.Columns;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Layouts;

/// <summary>Refuses a row with a field too many or too few, which would move numbers into their neighbours' columns.</summary>
/// <param name="table">The rows.</param>
/// <param name="lastUsed">The last column whose numbers are read.</param>
/// <param name="timeColumn">That of the periods.</param>
internal sealed partial class RowWidth(FoundTable table, int lastUsed, int? timeColumn)
{
    /// <summary>The error for a second header that has another name in a column.</summary>
    public static InputException OtherHeader(FoundTable table, Row row, int column) => table.Error(
        row.Line,
        $"this header has {Wording.Quote(row[column])} where the first has {Wording.Quote(table.Header[column])}. " +
        "If the rows below carry on the same columns, remove it. Otherwise move them to a file of their own.");

    public void Require(Row row)
    {
        var header = table.Header;
        var advice = table.Separator switch
        {
            Separator.Spaces when row.Count != header.Fields => "Between spaces, a missing value must be written, as NA, and text with a space quoted.",
            Separator.Comma when !row.IsBlankFrom(header.Fields) || HasSplitNumber(row) => "Do its numbers contain commas? Then they must be quoted.",
            not null when !row.IsBlankFrom(header.Fields) => "Name every column.",
            _ => null,
        };
        if (advice is not null)
            throw table.Error(row.Line, $"this row has {row.Filled} fields, but the header has {header.Count}. {advice}");
    }

    /// <summary>An unquoted 1,234 can hide in a row that ends with empty fields, or spill into a column with no name.</summary>
    private bool HasSplitNumber(Row row)
    {
        var header = table.Header;
        if (row.Count <= header.Fields && row.IsBlankFrom(header.Count))
            return false;
        var isAnyDigits = row.Count != table.Sample[0].Count || !row.IsBlankFrom(header.Count);
        return Enumerable.Range(0, lastUsed + 1).Any(column => column != timeColumn && !ColumnChoice.IsUnnamed(table, column)
            && int.TryParse(row[column], out var before) && (isAnyDigits ? AfterAnyComma() : AfterThousands()).IsMatch(row[column + 1])
            && (isAnyDigits || Math.Abs((long)before) < 1000));
    }

    [GeneratedRegex(@"^[0-9]{3}(\.[0-9]+)?$")]
    private static partial Regex AfterThousands();

    [GeneratedRegex(@"^([0-9]+|[0-9]{3}\.[0-9]+)$")]
    private static partial Regex AfterAnyComma();
}
