using System.Formats.Tar;

namespace ClusterEstimation.SystemTests.Deploy;

internal static class Checkout
{
    private static readonly string[] Made = [".git", ".tools", "bin", "obj", "results", "packages", "TestResults"];

    /// <summary>Copies the project as it stands, committed or not, without what builds and runs have made.</summary>
    public static void CopyTo(string folder) => Copy(new DirectoryInfo(Repository.Root), folder);

    public static async Task ExportAsync(string commit, string folder)
    {
        Needs.Programs("git");
        var archive = await Child.RunAsync(["git", "archive", commit], folder: Repository.Root);
        Needs.That(archive.ExitCode == 0, $"the commit {commit} in the project's history");
        TarFile.ExtractToDirectory(
            new MemoryStream(archive.OutputBytes), Directory.CreateDirectory(folder).FullName, overwriteFiles: false);
    }

    private static void Copy(DirectoryInfo from, string to)
    {
        Directory.CreateDirectory(to);
        foreach (var entry in from.EnumerateFileSystemInfos().Where(entry => !Made.Contains(entry.Name)))
        {
            if (entry is DirectoryInfo folder)
                Copy(folder, Path.Combine(to, entry.Name));
            else
                File.Copy(entry.FullName, Path.Combine(to, entry.Name));
        }
    }
}
