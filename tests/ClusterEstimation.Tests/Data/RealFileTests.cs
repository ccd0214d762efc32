namespace ClusterEstimation.Tests.Data;

/// <summary>Files as their publishers made them.</summary>
public class RealFileTests
{
    [Fact]
    [UsesSharedData]
    public void The_World_Banks_workbook_gives_the_fit_of_the_clean_file()
    {
        var workbook = Fit("commodity-CMO-Historical-Data-Annual.xlsx", "sheet: Annual Prices (Real), column: Maize");
        var clean = Fit("commodity-real-1960-2021.csv", "column: maize");

        // The clean file has ten digits.
        Assert.All(clean.Zip(workbook), pair => Near.Relative(pair.First, pair.Second, 1e-7));
    }

    [Fact]
    [UsesSharedData]
    public void The_Grilli_Yang_file_gives_the_known_fit()
    {
        var fit = Fit("commodity-gycpi-2011-01.csv", "column: Cotton, divide_by: MUV");
        Assert.Equal((0.993915, 1.02182), (Math.Round(fit[0], 6), Math.Round(fit[2], 5)));
    }

    [Fact]
    [UsesSharedData]
    public void Shillers_zeros_are_named_and_can_be_declared_missing()
    {
        var file = Needs.SharedFile("data/bubbles-shiller-sp500.csv");
        var job = $"{{method: bubbles.gsadf, draws: 99, data: {{file: '{file}', column: SP500, divide_by: Dividend}}}}";
        Assert.EndsWith("line 1832: cannot divide by the 0 in column 'Dividend'. If 0 means missing, set 'missing: [0]'.", Written.Refusal(job));
        Assert.Equal(4.160, Written.Run(job, "data.missing=[0]", "data.to=2010-12").Number("gsadf"), 3);
    }

    private static double[] Fit(string file, string block) =>
        Written.Run($"{{method: storage.fit, data: {{file: '{Needs.SharedFile($"data/{file}")}', {block}}}}}").Table("estimates").Numbers("estimate");
}
