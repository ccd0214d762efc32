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
    public async Task Every_report_is_whole_and_legible_on_a_desk_and_a_phone()
    {
        using var scratch = new Scratch();
        await using var browser = await LaunchAsync();
        var faults = new List<string>();
        foreach (var name in Examples.Names)
        {
            var path = scratch[$"{name.Replace('/', '-')}.html"];
            using (var file = File.Create(path))
                ReportFiles.For(Examples.Run(CutShort(name))).Single(one => one.Name == ReportFiles.Report).Write(file);
            faults.AddRange((await FaultsAsync(browser, path)).Select(fault => $"{name}: {fault}"));
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults.Distinct()));
    }

    [Theory]
    [InlineData("<script>console.error('oops')</script>", "console")]
    [InlineData("<img src='http://127.0.0.1:9/x.png'>", "request")]
    [InlineData("<figure><svg width='300' height='99'><text y='20'>A title</text></svg><figcaption>Empty</figcaption></figure>", "draws no data")]
    [InlineData("<figure><svg width='300' height='99'><text y='20'>One</text><text x='5' y='22'>Two</text></svg></figure>", "overlaps")]
    public async Task A_faulty_page_is_noticed(string html, string expected)
    {
        using var scratch = new Scratch();
        await using var browser = await LaunchAsync();
        Assert.Contains(expected, string.Concat(await FaultsAsync(browser, scratch.Write("page.html", html))));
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
        await page.GoToAsync(url);
        foreach (var width in Widths)
        {
            await page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 900 });
            foreach (var fault in await page.EvaluateExpressionAsync<string[]>(File.ReadAllText(Fixture.Path("report-faults.js"))))
                faults.Enqueue(fault);
            if (Environment.GetEnvironmentVariable("SCREENSHOTS") is { Length: > 0 } folder)
                await page.ScreenshotAsync(Path.Combine(folder, $"{Path.GetFileName(path)}-{width}.png"), new ScreenshotOptions { FullPage = true });
        }

        return faults;
    }
}
