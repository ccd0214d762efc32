using ClusterEstimation.Commands;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Methods;

namespace ClusterEstimation.Tests.Cli;

public sealed class HelpTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Every_command_has_an_example_that_parses()
    {
        var root = CommandLine.Create(BuiltInMethods.Catalogue);
        var parsed = HelpWithExamples.Examples.Select(example => root.Parse(example.Command.Split(" >")[0])).ToList();
        Assert.All(parsed, example => Assert.Empty(example.Errors));
        Assert.Empty(root.Subcommands.Except(parsed.Select(example => example.CommandResult.Command)));
        Assert.Contains("Examples:\n  clest run job.yaml ", (await _scratch.RunAsync("run", "--help")).Succeeded().Output);
        Assert.Matches(@"^\d+\.\d+\.\d+", (await _scratch.RunAsync("--version")).Succeeded().Output);
    }

    [Fact]
    public async Task The_settings_reference_is_up_to_date()
    {
        var page = File.ReadAllText(Repository.File("docs/settings.md"));
        Assert.All(BuiltInMethods.Catalogue.Methods, method => Assert.Contains(MethodManual.Reference(method), page));
        Assert.Contains((await _scratch.RunAsync("methods", "storage.fit")).Succeeded().Output, page);
    }

    [Theory]
    [InlineData("clest rep", "replay replicate")]
    [InlineData("clest new storage.", "storage.fit storage.monte-carlo storage.simulate")]
    [InlineData("clest run job.yaml --t", "--threads")]
    [InlineData("clest node --role ", "coordinator worker")]
    [InlineData("clest run ", "")]
    public async Task Bash_completes(string line, string expected)
    {
        Needs.Programs("bash");
        var script = $$"""
            clest() { '{{Child.Clest[0]}}' '{{Child.Clest[1]}}' "$@"; }
            eval "$(clest completion bash)"
            COMP_LINE=$1 COMP_POINT=${#1} COMP_WORDS=("${1##* }") COMP_CWORD=0
            _clest_complete
            echo -n "${COMPREPLY[*]}"
            """;
        Assert.Equal(expected, (await Child.RunAsync(["bash", "-c", script, "bash", line])).Succeeded().Output);
    }

    [Theory]
    [InlineData("clest repli", "replicate")]
    [InlineData("clest check jo", "job.yaml")]
    public async Task Fish_completes(string line, string expected)
    {
        Needs.Programs("fish");
        _scratch.Write("job.yaml", "");
        var script = $"function clest; '{Child.Clest[0]}' '{Child.Clest[1]}' $argv; end; clest completion fish | source; complete -C $argv[1]";
        var choices = (await Child.RunAsync(["fish", "--no-config", "-c", script, line], folder: _scratch.Root)).Succeeded().Output;
        Assert.Equal(expected, choices.Split('\t', '\n')[0]);
    }

    [Fact]
    public async Task A_mistyped_command_is_named_and_help_is_taken_for_the_option()
    {
        Assert.Contains("There is no command 'rnu'. Did you mean 'run'?", (await _scratch.RunAsync("rnu", "job.yaml")).Error);
        Assert.Contains("Examples:\n  clest run job.yaml ", (await _scratch.RunAsync("help", "run")).Succeeded().Output);
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("1", false)]
    public async Task Logs_on_a_terminal_have_colour_unless_NO_COLOR_is_set(string noColor, bool expected)
    {
        Needs.That(OperatingSystem.IsLinux() && Needs.IsOnPath("script"), "Linux's script, for a terminal");
        var command = $"'{Child.Clest[0]}' '{Child.Clest[1]}' run '{Repository.File("examples/simulate-bubble.yaml")}' --log-level info";
        var variables = new Dictionary<string, string> { ["NO_COLOR"] = noColor, ["TERM"] = "xterm-256color" };
        var screen = (await Child.RunAsync(["sh", "-c", "script -qec \"$0\" /dev/null </dev/null", command], variables, _scratch.Root)).Succeeded().Output;
        Assert.Contains("succeeded", screen);
        Assert.Equal(expected, System.Text.RegularExpressions.Regex.IsMatch(screen, @"\e\[[0-9;]*m"));
    }
}
