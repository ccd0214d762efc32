using System.Text.RegularExpressions;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.SystemTests.Cli;

public sealed partial class TutorialTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_model_tutorial_can_be_followed()
    {
        File.Copy(Repository.File("examples/sme/threshold.csv"), _scratch["threshold.csv"]);
        await FollowAsync("docs/tutorials/model.md");
        Assert.Equal(1000, ResultOf("threshold-study").Number("replications_run"));
    }

    [Fact]
    public async Task The_regression_tutorial_can_be_followed()
    {
        await FollowAsync("docs/tutorials/regression.md");
        string[] files = ["size/summary.tex", "power/rejection_rate_by_setting.svg", "power/size_adjusted_power_by_setting.svg"];
        Assert.All(files, file => Assert.True(File.Exists(_scratch[$"results/{file}"]), file));
        Assert.Equal(["few-clusters", "few-treated-clusters"], ResultOf("fit").Codes().Except(["close-verdict"]));
    }

    [Fact]
    public async Task The_tutorial_on_tables_and_figures_can_be_followed()
    {
        Needs.Programs("pdflatex");
        File.Copy(Repository.File("examples/simulated-regions.csv"), _scratch["simulated-regions.csv"]);
        await FollowAsync("docs/tutorials/paper.md");
        (await Child.RunAsync(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper"], folder: _scratch.Root)).Succeeded();
    }

    private Result ResultOf(string job) => ResultReader.Read(File.ReadAllBytes(_scratch[$"results/{job}/result.json"])).Result;

    /// <summary>
    /// Saves each job file that the page shows, runs each command, and holds the numbers that it quotes.
    /// </summary>
    private async Task FollowAsync(string path)
    {
        var page = File.ReadAllText(Repository.File(path));
        var printed = "";
        foreach (var (language, text) in Fences().Matches(page).Select(match => (match.Groups[1].Value, match.Groups[2].Value)))
        {
            if (language == "yaml")
                _scratch.Write(text[2..text.IndexOf('\n')], text);
            else if (language == "latex")
                _scratch.Write("paper.tex", text);
            foreach (var line in text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
            {
                if (language == "sh")
                    printed += (await _scratch.RunAsync(line.Split('#')[0].Trim().Split(' ')[1..])).Succeeded().Output;
                else if (language == "text")
                    Assert.Contains(line, printed);
            }
        }
    }

    [GeneratedRegex(@"```(\w+)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Fences();
}
