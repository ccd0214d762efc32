using System.CommandLine;
using ClusterEstimation.Commands;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Methods;

namespace ClusterEstimation.Tests.Cli;

[Collection(nameof(InProcess))]
public sealed class HelpTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Every_command_has_an_example_that_parses()
    {
        var root = CommandLine.Create(BuiltInMethods.Catalogue, new());
        var parsed = HelpWithExamples.Examples.Select(example => root.Parse(example.Command.Split(" >")[0])).ToList();
        Assert.All(parsed, example => Assert.Empty(example.Errors));
        Assert.Empty(root.Subcommands.Except(parsed.Select(example => example.CommandResult.Command)));

        // The name and the version are those of the running program, so these need its own process.
        Assert.Contains("Examples:\n  clest run job.yaml ", (await _scratch.RunAsync("run", "--help")).Succeeded().Output);
        Assert.Matches(@"^\d+\.\d+\.\d+", (await _scratch.RunAsync("--version")).Succeeded().Output);
    }

    [Fact]
    public async Task The_settings_reference_is_up_to_date()
    {
        var page = File.ReadAllText(Repository.File("docs/reference/settings.md"));
        Assert.All(BuiltInMethods.Catalogue.Methods, method => Assert.Contains(MethodManual.Reference(method), page));
        Assert.Contains((await InProcess.RunAsync(_scratch, "methods", "storage.fit")).Succeeded().Output, page);
    }

    [Fact]
    public async Task A_mistyped_command_is_named_and_help_is_taken_for_the_option()
    {
        Assert.Contains("There is no command 'rnu'. Did you mean 'run'?", (await InProcess.RunAsync(_scratch, "rnu", "job.yaml")).Error);
        var help = (await InProcess.RunAsync(_scratch, "help", "run")).Succeeded().Output;
        Assert.Contains($"Examples:\n  {RootCommand.ExecutableName} run job.yaml ", help);
    }
}
