using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace ClusterEstimation.Tests.Cli;

public sealed class DataCommandTests : IDisposable
{
    private static readonly string[] Prices = [.. File.ReadLines(Repository.File("examples/simulated-prices.csv")).Skip(1).Select(line => line.Split(',')[^1])];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("0,1|0,1", "", "'y' starts or ends with zeros")]
    [InlineData("-999,1|5,1", ", transform: diff", "-999 in column 'y' on line 122")]
    [InlineData("9000,1|10,1", ", transform: log", "'y' leaps from ")]
    [InlineData("5,-9999|5,1", ", divide_by: cpi", "-9999 in column 'cpi' on line 122")]
    public async Task A_doubt_about_the_data_reaches_the_result_and_the_report(string last, string keys, string expected)
    {
        var rows = Prices.Select(price => $"{price},1").Concat(last.Split('|')).Select((row, t) => $"{1900 + t},{row}");
        _scratch.Write("data.csv", string.Join('\n', rows.Prepend("year,y,cpi")));
        var job = _scratch.Write("job.yaml", $"{{method: bubbles.gsadf, draws: 99, data: {{file: data.csv, column: y{keys}}}}}");
        var first = JsonNode.Parse((await _scratch.RunAsync("run", job, "--json", "--out", "out")).Succeeded().Output)!["warnings"]![0]!;
        Assert.Equal("suspect-data", (string?)first["code"]);
        Assert.StartsWith(expected, (string?)first["message"]);
        Assert.Contains("suspect-data", File.ReadAllText(_scratch["out/report.html"]));
    }

    [Fact]
    public async Task A_campaign_puts_doubts_first_and_counts_those_that_it_does_not_show()
    {
        foreach (var (name, values) in new[] { ("clean", Prices), ("odd", [.. Prices, "-999"]) })
            _scratch.Write($"{name}.csv", string.Join('\n', values.Prepend("y")));
        var job = _scratch.Write("job.yaml", "{method: bubbles.gsadf, draws: 99, data: {file: clean.csv}, vary: {data.file: [clean.csv, odd.csv]}}");
        var warnings = JsonNode.Parse((await _scratch.RunAsync("run", job, "--json", "--out", "out")).Succeeded().Output)!["warnings"]!.AsArray();
        Assert.True(warnings.Count > 1);
        Assert.Matches("odd.csv.*-999 in column 'y'.*'design_warnings' has 1 more of this kind", (string?)warnings[0]!["message"]);
    }

    [Fact]
    public async Task Names_that_look_like_code_stay_text_everywhere()
    {
        string[] names = ["<script>alert(1)</script>", "=1+1", "50%_a&b", "../x", "\e[2J\\input{x}"];
        var rows = Prices.Select((price, t) => $"{t}{string.Concat(names.Select(_ => $",{price}"))}\n");
        _scratch.Write("in/data.csv", $"\e]0;title\a\nt,{string.Join(',', names)}\n{string.Concat(rows)}");
        var job = _scratch.Write(
            $"in/{(OperatingSystem.IsWindows() ? "" : "<script>")}=1+1 50%_a&b...yaml", "method: storage.fit\ndata: {file: data.csv, column: '*'}");
        Outcome[] outcomes = [await _scratch.RunAsync("check", job), await _scratch.RunAsync("run", job, "--log-level", "info")];
        Assert.All(outcomes, outcome => Assert.DoesNotContain('\e', outcome.Succeeded().Output + outcome.Error));
        Assert.All(outcomes[1].Error.Split('\n').Where(line => line.StartsWith('{')), line => Assert.NotNull(JsonNode.Parse(line)["Event"]));

        var folder = _scratch[$"results/{Path.GetFileNameWithoutExtension(job)}"];
        var files = Directory.GetFiles(_scratch.Root, "*", SearchOption.AllDirectories).Except([job, _scratch["in/data.csv"]]).ToList();
        Assert.All(
            files, file => Assert.Matches(@"^[\\/](\.clest[\\/](designs[\\/])?)?[-a-z0-9_.]+$", file[folder.Length..]));
        string Read(string name) => File.ReadAllText(Path.Combine(folder, name));

        Assert.Equal(names, JsonNode.Parse(Read("result.json"))["tables"]["designs"].AsArray().Select(row => (string)row["data.column"]));
        Assert.DoesNotContain("<script", Read("report.html"));
        Assert.Contains("&lt;script&gt;", Read("report.html"));
        Assert.Contains("\n'=1+1,", Read("estimates.csv"));
        Assert.Contains(@"50\%\_a\&b", Read("estimates.tex"));
        Assert.DoesNotContain(@"\input", Read("estimates.tex"));
        var figures = files.FindAll(file => file.EndsWith(".svg", StringComparison.Ordinal)).ConvertAll(XDocument.Load);
        Assert.Contains(figures, figure => figure.Root.Value.Contains(names[0], StringComparison.Ordinal));
        Assert.DoesNotContain(figures.SelectMany(figure => figure.Descendants()), element => element.Name.LocalName == "script");
    }
}
