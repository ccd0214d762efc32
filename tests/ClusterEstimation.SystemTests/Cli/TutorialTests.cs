using System.Text.RegularExpressions;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.SystemTests.Cli;

public sealed partial class TutorialTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    /// <summary>
    /// Saves each job file that the page shows, runs each command, and holds the numbers that it quotes.
    /// </summary>
    [Fact]
    public async Task The_tutorial_can_be_followed()
    {
        var page = File.ReadAllText(Repository.File("docs/tutorial.md"));
        File.Copy(Repository.File("examples/sme/threshold.csv"), _scratch["threshold.csv"]);
        var printed = "";
        foreach (var (language, text) in Fences().Matches(page).Select(match => (match.Groups[1].Value, match.Groups[2].Value)))
        {
            if (language == "yaml")
                _scratch.Write(text[2..text.IndexOf('\n')], text);
            foreach (var line in text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
            {
                if (language == "sh")
                    printed += (await _scratch.RunAsync(line.Split('#')[0].Trim().Split(' ')[1..])).Succeeded().Output;
                else if (language == "text")
                    Assert.Contains(line, printed);
            }
        }

        var study = ResultReader.Read(File.ReadAllBytes(_scratch["results/threshold-study/result.json"])).Result;
        Assert.Equal(1000, study.Number("replications_run"));
    }

    [GeneratedRegex(@"```(\w+)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Fences();
}
