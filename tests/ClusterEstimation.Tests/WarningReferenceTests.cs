using System.Text.RegularExpressions;

namespace ClusterEstimation.Tests;

/// <summary>The page of warnings, which <c>clest explain</c> prints section by section.</summary>
public class WarningReferenceTests
{
    private const string Code = "\"(?<code>[a-z][a-z0-9-]*)\"";

    /// <summary>The ways in which the source writes a warning's code.</summary>
    private static readonly string[] Patterns =
    [
        // A warning, or a replication's reason for a difference, whose type is named.
        $@"new ResultWarning\(\s*{Code},",
        $@"\b(?:ResultWarning|Reason) \w+(?:\([^)]*\))? =>?\s+new\(\s*{Code},",

        // Named values are made in the same way, so otherwise it needs a hyphen, or a message written in place.
        $@"yield return new\(\s*(?=""\w+-){Code},",
        $@"yield return new\(\s*{Code},\s*\$?""",
        $@"\bnew\(\s*{Code},\s*\$?""[A-Z][^"" ]*(?: [^"" ]+){{4}}",

        // A code that is chosen or named before the warning is made.
        $@"var \(code, \w+\) =[^;?]*\? \({Code},[^;:]*: \({Code},",
        $@"\b(?:Code|SuspectData|KeepsState|SeedsItself) = {Code}",
    ];

    private static readonly string Page = File.ReadAllText(Repository.File("docs/reference/warnings.md"));

    private static readonly string[][] Sections =
        [.. Page.Split("\n## ").Skip(1).Select(section => section.TrimEnd().Split("\n\n"))];

    private static IEnumerable<string> Documented => Sections.Select(section => section[0]);

    [Fact]
    public void Every_code_in_the_source_has_a_section() => Assert.Empty(CodesInSource().Except(Documented));

    [Fact]
    public void Every_section_has_a_code_in_the_source() => Assert.Empty(Documented.Except(CodesInSource()));

    [Fact]
    public void Sections_are_in_alphabetical_order_and_none_is_repeated() =>
        Assert.Equal(Documented.Distinct().Order(StringComparer.Ordinal), Documented);

    [Fact]
    public void Each_section_is_a_meaning_and_a_remedy_in_plain_text()
    {
        Assert.All(Sections, section =>
        {
            Assert.Equal(3, section.Length);
            Assert.StartsWith("What to do: ", section[2]);
            Assert.DoesNotMatch(@"(?m)\]\(|\*\*|^[-*|] ", $"{section[1]}\n{section[2]}");
        });
        Assert.DoesNotContain(Page.Split('\n'), line => line.Length > 120);
    }

    private static IEnumerable<string> CodesInSource() =>
        from file in Directory.EnumerateFiles(Repository.File("src"), "*.cs", SearchOption.AllDirectories)
        let source = File.ReadAllText(file)
        where Regex.IsMatch(source, @"Warning|\bReason\b|\bKeepsState\b")
        from pattern in Patterns
        from match in Regex.Matches(source, pattern)
        from capture in match.Groups["code"].Captures
        select capture.Value;
}
