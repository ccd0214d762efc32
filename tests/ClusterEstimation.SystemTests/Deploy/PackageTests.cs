using System.IO.Compression;
using System.Text.Json.Nodes;

namespace ClusterEstimation.SystemTests.Deploy;

public sealed class PackageTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact(Explicit = true)]
    public async Task Packages_from_a_clone_give_the_tool_and_a_program_with_its_own_method()
    {
        Needs.Programs("git");
        Checkout.CopyTo(_scratch["origin"]);
        await ShellAsync("origin", "git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm All");
        await ShellAsync("", "git clone -q \"file://$PWD/origin\" clone && cd clone && dotnet pack -c Release");
        var libraries = Directory.GetFiles(_scratch["clone/packages"], "ClusterEstimation.*.nupkg");
        Assert.Equal(8, libraries.Length);
        Assert.All(libraries, package =>
        {
            using var zip = ZipFile.OpenRead(package);
            Assert.Contains(zip.Entries, entry => entry.FullName.StartsWith("lib/", StringComparison.Ordinal) && Path.GetExtension(entry.Name) == ".xml");
        });

        await ShellAsync("clone", "dotnet tool install clest --tool-path ../tool --source packages");
        await ShellAsync("clone", "dotnet publish examples/own-method -o ../own");
        Assert.True(Directory.Exists(_scratch["cache/clusterestimation.commands"]), "An older package of this version was found in NuGet's cache.");
        await ShellAsync("", "cp -r clone/examples examples && mkdir empty");

        // A second build stands for a user who has edited the method.
        await ShellAsync("clone", "sed -i 's/SampleSize - 1/SampleSize/' examples/own-method/Program.cs && dotnet publish examples/own-method -o ../edited");
        Directory.Delete(_scratch["clone"], recursive: true);

        Assert.Equal(Undisturbed.Bytes(Clest.Example), (await ShellAsync("empty", "../tool/clest run ../examples/bubble.yaml --json")).OutputBytes);
        var replicated = JsonNode.Parse((await ShellAsync("empty", "../tool/clest replicate peso --json")).Output);
        Assert.True(replicated["tables"]["comparison"].AsArray().Count > 100);
        await OwnMethodRunsOnAClusterAsync();
    }

    private async Task OwnMethodRunsOnAClusterAsync()
    {
        var (program, job) = (_scratch["own/my-clest"], _scratch["examples/own-method/root-bias.yaml"]);
        using var cluster = await ProcessCluster.StartAsync(new() { Program = [program], Workers = 1 });
        var outcome = (await cluster.RunAsync(["submit", job, "--wait", "--json"])).Succeeded();
        Assert.Equal((await ShellAsync("empty", $"LC_ALL=de_DE.UTF-8 '{program}' run '{job}' --json")).OutputBytes, outcome.OutputBytes);

        // To first order the bias is -2 rho / T.
        var biases = JsonNode.Parse(outcome.Output)["tables"]["summary"].AsArray()
            .Where(row => (string)row["statistic"] == "bias" && (int)row["sample_size"] == 400);
        Assert.Equal(2, biases.Count());
        Assert.All(biases, row => Assert.Equal(-2 * (double)row["rho"] / 400, (double)row["value"], 4 * (double)row["mc_se"]));

        using var edited = new Child([_scratch["edited/my-clest"], "node", "--role", "worker", "--port", $"{Ports.Free()}", "--join", cluster.Join]);
        await cluster.AwaitEventAsync("worker.refused");
    }

    // Our packages go into a cache of their own, where they cannot outlive the test and pass for a later build.
    private async Task<Outcome> ShellAsync(string folder, string command)
    {
        var usual = Environment.GetEnvironmentVariable("NUGET_PACKAGES")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");
        var variables = new Dictionary<string, string> { ["NUGET_PACKAGES"] = _scratch["cache"], ["NUGET_FALLBACK_PACKAGES"] = usual };
        using var shell = new Child(["sh", "-c", command], variables, _scratch[folder]);
        return (await shell.EndAsync(TimeSpan.FromMinutes(10))).Succeeded();
    }
}
