using ClusterEstimation.Cluster;
using ClusterEstimation.Commands;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Tests.Jobs;

public class JobNameTests
{
    private const string Study = "method: test.location\n";

    private static readonly JobStatus[] Listed =
    [
        new() { Id = "ab12", Method = "m", Name = "table 2", Key = "first" },
        new() { Id = "ab34", Method = "m", Name = "table 2b", Key = "second" },
        new() { Id = "cd56", Method = "m", Name = "ab12" },
        new() { Id = "ef78", Method = "m", Name = "twin" },
        new() { Id = "ef90", Method = "m", Name = "twin" },
    ];

    [Fact]
    public void A_name_comes_from_the_file_and_is_no_part_of_the_job()
    {
        var (unnamed, named) = (Written.Job(Study), Written.Job(Study + "name: Table 2"));
        Assert.Equal(("wide", "Table 2", "7"),
            (new JobFile("jobs/wide.yaml", unnamed, []).Name, named.Name, Written.Job(Study, "name=7").Name));
        Assert.Equal(JobPackage.Pack(unnamed), JobPackage.Pack(named));
    }

    [Theory]
    [InlineData("name: \"two\\nlines\"", "line 2, column 7: name: expected one line")]
    [InlineData("name: [a]", "expected one line")]
    [InlineData("vary: {name: [a, b]}", "cannot be varied")]
    public void A_bad_name_is_refused(string text, string message) =>
        Assert.Contains(message, Written.Refusal(Study + text));

    [Theory]
    [InlineData("ab12", "ab12")]
    [InlineData("table 2", "ab12")]
    [InlineData("second", "ab34")]
    [InlineData("c", "cd56")]
    public void A_job_is_found_by_its_id_name_or_key_before_any_prefix(string text, string id) =>
        Assert.Equal(id, JobFinder.Find(Listed, text).Id);

    [Theory]
    [InlineData("twin")]
    [InlineData("ef")]
    public void Several_matches_are_listed_and_none_is_chosen(string text) =>
        Assert.Contains(
            "ef78 (queued), ef90 (queued)", Assert.Throws<InputException>(() => JobFinder.Find(Listed, text)).Message);

    [Fact]
    public void Empty_text_matches_no_job() => Assert.Throws<ClusterException>(() => JobFinder.Find(Listed[..1], ""));
}
