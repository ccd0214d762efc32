using System.Reflection;
using System.Text.RegularExpressions;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Tests;

public class DocumentationTests
{
    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading()
    {
        string[] pages =
        [
            Repository.File("README.md"), Repository.File("examples/README.md"),
            .. Directory.GetFiles(Repository.File("docs"), "*.md", SearchOption.AllDirectories),
        ];
        static IEnumerable<string> Anchors(string page) => File.ReadLines(page).Where(line => line.StartsWith('#'))
            .Select(heading => Regex.Replace(heading.TrimStart('#', ' ').ToLowerInvariant(), @"[^-\w ]", "").Replace(' ', '-'));
        var broken =
            from page in pages
            from link in Regex.Matches(File.ReadAllText(page), @"\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)")
            let target = link.Groups[1].Value == "" ? page : Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value)
            where !Path.Exists(target) || (link.Groups[2].Success && !Anchors(target).Contains(link.Groups[2].Value))
            select $"{Path.GetFileName(page)}: {link.Value}";
        Assert.Empty(broken);
    }

    [Fact]
    public void Every_log_event_is_documented()
    {
        static IEnumerable<string> Names(string file, string pattern) =>
            Regex.Matches(File.ReadAllText(Repository.File(file)), pattern, RegexOptions.Multiline).Select(match =>
                match.Groups[1].Value).Order(StringComparer.Ordinal);
        Assert.Equal(Names("src/ClusterEstimation.Cluster/Logging/NodeLog.cs", "\"([a-z]+\\.[a-z]+)\","),
            Names("docs/cluster/monitoring.md", @"^\| `([a-z]+\.[a-z]+)`"));
        Assert.Equal(Names("docs/cluster/monitoring.md", @"^\| `([a-z]+\.[a-z]+)` \| (warning|error)"), Names("docs/cluster/operations.md", @"^\| `([a-z]+\.[a-z]+)`"));
    }

    [Theory]
    [InlineData("helm/clest/Chart.yaml", "\nversion: {0}\nappVersion: {0}\n")]
    [InlineData("deploy/campaign-job.yaml", "image: clest:{0}\n")]
    [InlineData("clients/python/pyproject.toml", "\nversion = \"{0}\"\n")]
    [InlineData("clients/r/DESCRIPTION", "\nVersion: {0}\n")]
    [InlineData("examples/own-method/OwnMethod.csproj", "Version=\"{0}\"")]
    public void The_version_is_that_of_the_program(string file, string expected)
    {
        var version = typeof(Job).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>().InformationalVersion.Split('+')[0];
        Assert.Contains(expected.Replace("{0}", version), File.ReadAllText(Repository.File(file)));
    }
}
