using System.Text.RegularExpressions;

namespace ClusterEstimation.SystemTests.Reports;

/// <summary>With SCREENSHOTS set to a folder, each test leaves its PDF there to look at.</summary>
public sealed class LatexTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Tables_and_figures_compile_fit_the_page_and_keep_text_as_text()
    {
        AwkwardCampaign.Labelled.SaveIn(_scratch["a"]);
        string[] tables = [.. Directory.GetFiles(_scratch["a"], "*.tex").Select(path => $"\\input{{a/{Path.GetFileName(path)}}}")];
        var text = await CompileAsync(
            "awkward", [.. tables, .. new[] { "curves", "intervals", "loops", "heat" }.Select(name => Figure($"a/{name}"))]);
        Assert.Contains("\\input{/etc/passwd}", text);
        Assert.Contains("=1+1 \\end{table} | *a* <i>&amp; (x)", text);
        Assert.Contains("Nominal level (95%)", text);
    }

    [Fact]
    public async Task A_table_of_hundreds_of_rows_and_dozens_of_columns_goes_on_over_pages()
    {
        const string job = "{method: test.location, replications: 100, "
            + "vary: {centre: {from: 1, to: 300, points: 300}, noise.scale: {from: 1, to: 24, points: 24}}}";
        Examples.Run(Written.Job(job)).Under("tables: {statistics: mean, columns: scale}").SaveIn(_scratch["a"]);
        var text = await CompileAsync("long", ["\\input{a/main_table}"]);
        Assert.Contains("Table 1 (continued)", text);
        Assert.Contains("Scale = 24", text);
        Assert.Contains("100 replications", text);
    }

    [Fact]
    [UsesSharedData]
    public async Task Three_campaigns_make_one_paper_with_no_editing()
    {
        var jobs = PaperJobs.Reports();
        jobs.ForEach(job => job.Report.SaveIn(_scratch[job.Figure]));
        var text = await CompileAsync(
            "paper", [.. jobs.Select(job => $"\\input{{{job.Figure}/main_table}}{Figure($"{job.Figure}/{job.Figure}")}")]);

        // Each is in its table and in its figure.
        string[] labels = ["OLS, CR3", "WA-Seattle", "Potassium chloride"];
        Assert.All(labels, label => Assert.Equal(3, text.Split(label).Length));
    }

    private static string Figure(string name) =>
        $"\\begin{{figure}}[p]\\includegraphics[width=\\linewidth]{{{name}.pdf}}\\caption{{A figure.}}\\end{{figure}}";

    /// <returns>The text of the PDF.</returns>
    private async Task<string> CompileAsync(string name, string[] body)
    {
        Needs.That(Needs.IsOnPath("pdflatex") && Needs.IsOnPath("pdftotext"), "pdflatex with booktabs, and pdftotext");
        const string preamble = "\\documentclass[12pt]{article}\\usepackage{booktabs,graphicx}\\begin{document}";
        _scratch.Write($"{name}.tex", $"{preamble}\n{string.Join('\n', body)}\n\\end{{document}}");
        var log = (await Child.RunAsync(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", name], folder: _scratch.Root)).Succeeded().Output;
        Assert.False(Regex.IsMatch(log, "Overfull|Float too large|pdfTeX warning"), log);
        if (Environment.GetEnvironmentVariable("SCREENSHOTS") is { Length: > 0 } folder)
            File.Copy(_scratch[$"{name}.pdf"], Path.Combine(folder, $"{name}.pdf"), overwrite: true);
        return (await Child.RunAsync(["pdftotext", $"{name}.pdf", "-"], folder: _scratch.Root)).Succeeded().Output;
    }
}
