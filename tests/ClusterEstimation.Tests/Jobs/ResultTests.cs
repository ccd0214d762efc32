using System.Text;
using ClusterEstimation.Jobs.Results;
using CsCheck;

namespace ClusterEstimation.Tests.Jobs;

public class ResultTests
{
    [Fact]
    public void Every_value_reads_back_exactly() =>
        Gen.Select(Gen.Double.Where(double.IsFinite), Gen.String[Gen.Char['\0', '\uD7FF'], 0, 20], Gen.Bool).ForAll(drawn =>
    {
        var table = new Table("t", "number", "a \"text\"", "flag", "nothing");
        table.Add(drawn.Item1, drawn.Item2, drawn.Item3, Datum.Missing);
        var bytes = ResultWriter.Write(new ResultDocument("m", [], new Result { Tables = [table], Findings = [drawn.Item2] }));
        var document = ResultReader.Read(bytes);
        var read = document.Result.Table("t");
        Assert.Equal<Datum>([drawn.Item1, drawn.Item2, drawn.Item3, Datum.Missing], Enumerable.Range(0, 4).Select(column => read[0, column]));
        Assert.Equal(bytes, ResultWriter.Write(document));
    });

    [Theory]
    [InlineData(0, 2)]
    [InlineData(1, -1)]
    [InlineData(int.MinValue, 0)]
    public void A_cell_outside_a_table_is_not_read_from_another_row(int row, int column)
    {
        var table = new Table("t", "a", "b");
        table.Add(1, 2);
        table.Add(3, 4);
        Assert.Throws<ArgumentOutOfRangeException>(() => table[row, column]);
    }

    [Fact]
    public void A_number_that_is_not_finite_becomes_null_with_a_warning()
    {
        var table = new Table("t", "fine", "broken");
        table.Add(1, double.PositiveInfinity);
        var result = new Result { Tables = [table], Values = new OrderedDictionary<string, Datum> { ["ratio"] = double.NaN } }.WithNonFiniteNumbersFlagged();
        Assert.EndsWith(": ratio, t.broken.", Assert.Single(result.Warnings).Message);
        Assert.Contains("{\"fine\": 1, \"broken\": null}", Encoding.UTF8.GetString(ResultWriter.Write(new ResultDocument("m", [], result))));
    }

    [Theory]
    [InlineData("\"format\": 1", "\"format\": 2")]
    [InlineData("\"t\": [", "\"../t\": [")]
    [InlineData("\"values\"", "\"other\"")]
    public void A_result_of_another_format_or_with_a_path_for_a_name_is_refused(string original, string replacement)
    {
        var text = Encoding.UTF8.GetString(ResultWriter.Write(new ResultDocument("m", [], new Result { Tables = [new Table("t", "x")] })));
        Assert.Throws<InvalidDataException>(() => ResultReader.Read(Encoding.UTF8.GetBytes(text.Replace(original, replacement))));
    }
}
