namespace ClusterEstimation.SystemTests.Reports;

public class LatexTests
{
    [Fact]
    public async Task Tables_compile_fit_the_page_and_keep_text_as_text()
    {
        Needs.That(Needs.IsOnPath("pdflatex") && Needs.IsOnPath("pdftotext"), "pdflatex with booktabs, and pdftotext");
        using var scratch = new Scratch();
        var tables = AwkwardCampaign.Files().Where(file => file.Key.EndsWith(".tex", StringComparison.Ordinal))
            .Select(file => Path.GetFileName(scratch.Write(file.Key, file.Value)));
        var inputs = string.Concat(tables.Select(name => $"\\input{{{name}}}"));
        scratch.Write("paper.tex", $"\\documentclass{{article}}\\usepackage{{booktabs,graphicx}}\\begin{{document}}{inputs}\\end{{document}}");
        Assert.DoesNotContain("Overfull",
            (await Child.RunAsync(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper"], folder: scratch.Root)).Succeeded().Output);
        var text = (await Child.RunAsync(["pdftotext", "paper.pdf", "-"], folder: scratch.Root)).Succeeded().Output;
        Assert.Contains("\\input{/etc/passwd}", text);
        Assert.Contains("Wald coverage", text);
    }
}
