using System.Globalization;

namespace ClusterEstimation.Tests;

internal static class Fixture
{
    public static string Path(string name) => Repository.File($"tests/ClusterEstimation.Tests/Fixtures/{name}");

    /// <summary>The rows of a CSV fixture, without its comments and header.</summary>
    public static IEnumerable<string[]> Rows(string name) =>
        File.ReadLines(Path(name)).Where(line => !line.StartsWith('#')).Skip(1).Select(line => line.Split(','));

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>A folder of fixtures, copied to where a test may change it.</summary>
    public static Scratch Copy(string folder)
    {
        var scratch = new Scratch();
        foreach (var file in Directory.GetFiles(Path(folder), "*", SearchOption.AllDirectories))
        {
            var copy = scratch[System.IO.Path.GetRelativePath(Path(folder), file)];
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }

        return scratch;
    }
}
