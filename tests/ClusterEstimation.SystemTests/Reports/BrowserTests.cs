using System.Collections.Concurrent;
using ClusterEstimation.Jobs;
using ClusterEstimation.Reports;
using PuppeteerSharp;

namespace ClusterEstimation.SystemTests.Reports;

/// <summary>Runs every example, and opens its report in Chromium. With SCREENSHOTS set to a folder, it leaves pictures there to look at.</summary>
public class BrowserTests
{
    private static readonly int[] Widths = [1280, 390];

    [Fact]
    public Task Every_report_is_whole_and_legible_on_a_desk_and_a_phone() => AssertLegibleAsync(
        Examples.Names.Select(name => (name.Replace('/', '-'), Examples.Run(CutShort(name)).Under()))
            .Append(("awkward", AwkwardCampaign.Labelled)));

    [Fact]
    [UsesSharedData]
    public Task So_are_those_of_many_series() => AssertLegibleAsync(PaperJobs.Reports());

    [Theory]
    [InlineData("<script>console.error('oops')</script>", "console")]
    [InlineData("<img src='http://127.0.0.1:9/x.png'>", "request")]
    [InlineData("<figure><svg width='300' height='99'><text y='20'>A title</text></svg><figcaption>Empty</figcaption></figure>", "draws no data")]
    [InlineData("<figure><svg width='300' height='99'><text y='20'>One</text><text x='5' y='22'>Two</text></svg></figure>", "overlaps")]
    [InlineData("<details><figure><svg width='40' height='99'><text y='20'>A long legend</text></svg></figure></details>", "cuts off")]
    [InlineData("<figure><svg width='42' height='99' font-family='Liberation Sans'><text y='20'>illicit</text></svg></figure>", "in another font")]
    [InlineData("<p style='width: 20px; overflow: hidden'>Unbreakable</p>", "cuts off")]
    public async Task A_faulty_page_is_noticed(string html, string expected)
    {
        using var scratch = new Scratch();
        await using var browser = await LaunchAsync();
        Assert.Contains(expected, string.Concat(await FaultsAsync(browser, scratch.Write("page.html", html))));
    }

    private static async Task AssertLegibleAsync(IEnumerable<(string Name, Report Report)> reports)
    {
        using var scratch = new Scratch();
        await using var browser = await LaunchAsync();
        var faults = new List<string>();
        foreach (var (name, report) in reports)
        {
            var page = scratch.Write($"{name}.html", HtmlReport.Render(report));
            faults.AddRange((await FaultsAsync(browser, page)).Select(fault => $"{name}: {fault}"));
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults.Distinct().Take(100)));
    }

    private static Job CutShort(string example) => Examples.Job(example) is { IsStudy: false } whole
        ? whole
        : Examples.Job(example, $"replications={(example == "peso-study.yaml" ? 3 : 24)}");

    // No name resolves, so not even the browser's own services reach the network.
    private static Task<IBrowser> LaunchAsync()
    {
        Needs.Programs("chromium");
        string[] arguments = ["--no-sandbox", "--no-proxy-server", "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\""];
        return Puppeteer.LaunchAsync(new LaunchOptions { ExecutablePath = Needs.PathOf("chromium"), Args = arguments });
    }

    private static async Task<IEnumerable<string>> FaultsAsync(IBrowser browser, string path)
    {
        var (faults, url) = (new ConcurrentQueue<string>(), new Uri(path).AbsoluteUri);
        await using var page = await browser.NewPageAsync();
        page.Console += (_, e) => faults.Enqueue($"the console says {e.Message.Text}");
        page.PageError += (_, e) => faults.Enqueue($"the console says {e.Message}");
        page.Request += (_, e) =>
        {
            if (e.Request.Url != url && !e.Request.Url.StartsWith("data:", StringComparison.Ordinal))
                faults.Enqueue($"a request for {e.Request.Url}");
        };
        Task<string[]> LookAsync() =>
            page.EvaluateExpressionAsync<string[]>(File.ReadAllText(Fixture.Path("report-faults.js")));
        await page.GoToAsync(url);
        foreach (var width in Widths)
        {
            await page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 3000 });
            if (Environment.GetEnvironmentVariable("SCREENSHOTS") is { Length: > 0 } folder)
                await page.ScreenshotAsync(Path.Combine(folder, $"{Path.GetFileName(path)}-{width}.png"));
            foreach (var fault in await LookAsync())
                faults.Enqueue(fault);
        }

        // A reader may lack the font that the text was measured in. None is much wider than this.
        await page.AddStyleTagAsync(
            new AddTagOptions { Content = "svg text { font-family: monospace; font-weight: bold; }" });
        return faults.Concat((await LookAsync()).Except(faults).Select(fault => $"in another font, {fault}"));
    }
}
