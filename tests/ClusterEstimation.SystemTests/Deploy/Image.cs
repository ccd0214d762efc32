using System.Runtime.InteropServices;
using System.Text.Json;

namespace ClusterEstimation.SystemTests.Deploy;

/// <summary>What the Dockerfile makes, without its base images: its COPY and RUN lines are carried out here, in a folder for each stage.</summary>
internal sealed class Image : IDisposable
{
    private readonly Scratch _scratch = new();

    /// <summary>The files that the last stage adds to its base.</summary>
    public string Root { get; private set; } = "";

    /// <summary>The checkout that it was built from.</summary>
    public string Source => _scratch["context"];

    public string[] Entrypoint { get; private set; } = [];

    public string User { get; private set; } = "0:0";

    public string WorkingFolder { get; private set; } = "/";

    /// <summary>The program, for running outside a container.</summary>
    public string Program => Root + Entrypoint[0];

    /// <param name="architecture">As Docker names it; by default this machine's.</param>
    /// <param name="commit">What to build; by default the project as it stands.</param>
    public static async Task<Image> BuildAsync(string? architecture = null, string? commit = null)
    {
        Needs.That(OperatingSystem.IsLinux(), "Linux");
        architecture ??= RuntimeInformation.OSArchitecture == Architecture.Arm64 ? "arm64" : "amd64";
        var image = new Image();
        try
        {
            if (commit is null)
                Checkout.CopyTo(image.Source);
            else
                await Checkout.ExportAsync(commit, image.Source);
            foreach (var line in File.ReadLines($"{image.Source}/deploy/Dockerfile").Where(line => line is not ("" or ['#', ..])))
                await image.CarryOutAsync(line.Split(' '), architecture);
            return image;
        }
        catch
        {
            image.Dispose();
            throw;
        }
    }

    public void Dispose() => _scratch.Dispose();

    private async Task CarryOutAsync(string[] line, string architecture)
    {
        var here = Root + WorkingFolder;
        switch (line)
        {
            case ["FROM", ..]:
                (Root, WorkingFolder) = (Directory.CreateDirectory(_scratch[line[^2] == "AS" ? line[^1] : "image"]).FullName, "/");
                break;
            case ["WORKDIR", var folder]:
                Directory.CreateDirectory(Root + (WorkingFolder = folder));
                break;
            case ["COPY", .. var sources, var to]:
                await CopyAsync(sources, to.StartsWith('/') ? Root + to : $"{here}/{to}");
                break;
            case ["RUN", .. var command]:
                using (var run = new Child(["sh", "-c", string.Join(' ', command)], new Dictionary<string, string> { ["TARGETARCH"] = architecture }, here))
                    (await run.EndAsync(TimeSpan.FromMinutes(10))).Succeeded();
                break;
            case ["USER", var user]:
                User = user;
                break;
            case ["ENTRYPOINT", .. var words]:
                Entrypoint = JsonSerializer.Deserialize<string[]>(string.Join(' ', words));
                break;
            case ["ARG", "TARGETARCH"] or ["EXPOSE", ..]:
                break;
            default:
                throw new NotSupportedException($"The tests do not know '{string.Join(' ', line)}'.");
        }
    }

    private async Task CopyAsync(string[] words, string to)
    {
        string? Flag(string name) => words.FirstOrDefault(word => word.StartsWith($"--{name}=", StringComparison.Ordinal))?.Split('=')[1];
        Directory.CreateDirectory(to);
        foreach (var path in words.Where(word => word[0] != '-'))
        {
            Assert.True(Flag("from") is not null || IsInContext(path), $".dockerignore leaves out {path}.");
            var source = $"{_scratch[Flag("from") ?? "context"]}/{path}";
            (await Child.RunAsync(["cp", "-R", Directory.Exists(source) ? $"{source}/." : source, to])).Succeeded();
        }

        if (Flag("chown") is { } owner && Environment.IsPrivilegedProcess)
            (await Child.RunAsync(["chown", "-R", owner, to])).Succeeded();
    }

    private static bool IsInContext(string path) => File.ReadLines(Repository.File(".dockerignore"))
        .Any(rule => rule is ['!', .. var kept] && System.IO.Enumeration.FileSystemName.MatchesSimpleExpression(kept, path));
}
