using System.Text.Json.Nodes;

namespace ClusterEstimation.SystemTests.Scripts;

/// <summary>A user's folder, in which scripts are written and run. Interpreters get their own folders within it.</summary>
internal sealed class Desk : IDisposable
{
    private readonly string[] _clest;
    private int _runs;

    public Desk(string[] clest)
    {
        (_clest, Variables) = (clest, Interpreters.Variables());
        Variables["TMPDIR"] = Directory.CreateDirectory(Folder["tmp"]).FullName;
    }

    public Scratch Folder { get; } = new();

    public Dictionary<string, string> Variables { get; }

    public static string Example(string name) => Repository.File($"examples/scripts/{name}");

    public static IEnumerable<JsonNode> Rows(JsonNode result, string table) => result["tables"][table].AsArray();

    public static string[] Codes(JsonNode result) => [.. result["warnings"].AsArray().Select(warning => (string)warning["code"])];

    public static (double Value, double Error) Statistic(JsonNode result, string name, string? estimator = null) =>
        Rows(result, "summary").Where(row => (string)row["statistic"] == name && (estimator ?? (string)row["estimator"]) == (string)row["estimator"])
            .Select(row => ((double)row["value"], (double?)row["mc_se"] ?? double.NaN)).First();

    /// <summary>Writes a study whose sample is one uniform draw, u, and whose analysis runs these lines and returns u.</summary>
    public string Study(string extension, string lines, string settings = "", string top = "")
    {
        var script = extension == "py"
            ? $"import os, sys, time, random, numpy as np; {top}\ndef generate(p, rng): return rng.random()\ndef analyse(u, p, rng):\n    {lines}\n    return {{'u': u}}\n"
            : $"{top}\ngenerate <- function(p) runif(1)\nanalyse <- function(u, p) {{\n  {lines}\n  list(u = u)\n}}\n";
        Folder.Write($"study.{extension}", script);
        return Folder.Write("job.yaml", $"{{method: script.monte-carlo, script: study.{extension}, {(settings == "" ? "replications: 200" : settings)}}}");
    }

    public Child Start(params string[] arguments) => new([.. _clest, .. arguments], Variables, Folder.Root);

    public Task<Outcome> ClestAsync(params string[] arguments) => Child.RunAsync([.. _clest, .. arguments], Variables, Folder.Root);

    public Task<Outcome> ShellAsync(string command) => Child.RunAsync(
        ["bash", "-c", command], new Dictionary<string, string>(Variables) { ["CLEST"] = _clest.Single() }, Folder.Root);

    /// <summary>Into a new folder.</summary>
    public async Task<byte[]> BytesAsync(string job, params string[] more) =>
        (await ClestAsync(["run", job, "--json", "--out", $"out-{++_runs}", .. more])).Succeeded().OutputBytes;

    public async Task<JsonNode> RunAsync(string job, params string[] more) => JsonNode.Parse(await BytesAsync(job, more));

    /// <summary>Those whose working folder is within this desk's temporary one.</summary>
    public int Processes() => Directory.GetDirectories("/proc").Count(process =>
    {
        try
        {
            return new FileInfo($"{process}/cwd").LinkTarget?.StartsWith(Folder["tmp"], StringComparison.Ordinal) == true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    });

    public Task AwaitNothingLeftAsync() => Wait.UntilAsync(
        () => Processes() == 0 && Directory.GetDirectories(Folder["tmp"], "clest-script-*") is [], () => "An interpreter or its folder is left.");

    public void Dispose() => Folder.Dispose();
}
