namespace ClusterEstimation.SystemTests.Cli;

/// <summary>The command among pipes, completions and terminals.</summary>
public sealed class ShellTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_German_file_on_standard_input_gives_the_bytes_of_the_clean_one_in_any_locale()
    {
        Needs.Programs("sh", "gzip");
        string[] prices = [.. File.ReadLines(Repository.File("examples/simulated-prices.csv")).Skip(1).Select(line => line.Split(',')[^1])];
        var months = Enumerable.Range(0, prices.Length).Select(new DateOnly(2001, 1, 1).AddMonths).ToList();
        _scratch.Write("clean.csv", $"date,price\n{string.Concat(months.Zip(prices, (month, price) => $"{month:yyyy-MM},{price}\n"))}");
        var rows = months.Zip(prices, (month, price) => $"{month:dd.MM.yyyy};{price.Replace('.', ',')} €\r\n").Reverse();
        _scratch.Write("german.csv", $"Preise\r\n\r\nDatum;PRICE\r\n01.01.2011;\r\n{string.Concat(rows)}Quelle: erfunden\r\n");
        var job = _scratch.Write("job.yaml", "method: storage.fit\ndata: {file: clean.csv, column: price}");
        async Task<Outcome> PipeAsync(params string[] arguments) => (await Child.RunAsync(
            ["sh", "-c", "gzip < german.csv | \"$@\"", "sh", .. Child.Clest, .. arguments, job, "--set", "data.file=-"],
            new Dictionary<string, string> { ["LC_ALL"] = "de_DE.UTF-8", ["TZ"] = "Pacific/Kiritimati" }, _scratch.Root)).Succeeded();

        Assert.Equal(Undisturbed.Bytes(job), (await PipeAsync("run", "--json")).OutputBytes);
        Assert.Contains(
            $"""
            From standard input: price, 120 values, from {Fixture.Number(prices[0]):G10} in 2001-01 to {Fixture.Number(prices[^1]):G10} in 2010-12.
              Skipped line 1, above the header: 'Preise'.
              Skipped line 125, holding no data: 'Quelle: erfunden'.
              The rows run from newest to oldest, and were put in time order.
              Left out 1 row with no value at the end of 'price'.
            """,
            (await PipeAsync("check")).Output);
    }

    [Theory]
    [InlineData("clest rep", "replay replicate report")]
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
