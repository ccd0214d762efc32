using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Methods;

namespace ClusterEstimation.Tests.Jobs;

public class GeneratorKeyTests
{
    private const string Walk = "method: bubbles.simulate\nseed: 7";

    [Fact]
    public void A_job_without_the_key_is_one_of_the_original_generator()
    {
        Assert.Equal(Written.Job(Walk).Digest, Written.Job(Walk, "generator=original").Digest);
        Assert.False(Written.Job(Walk).Describe().ContainsKey("generator"));
    }

    [Fact]
    public void The_choice_travels_with_the_job_and_is_part_of_its_identity()
    {
        var job = Written.Job(Walk, "generator=fast");
        var received = JobPackage.Unpack(JobPackage.Pack(job), BuiltInMethods.Catalogue);
        Assert.Equal(
            (7, 7, "fast"),
            (received.Seed, (int)received.Describe()["seed"].GetValue<long>(), (string)received.Describe()["generator"]));
        Assert.Equal(job.RunInline().Table("sample").Rows(), received.RunInline().Table("sample").Rows());
        Assert.NotEqual(job.Designs[0].FullIdentity, Written.Job(Walk).Designs[0].FullIdentity);
    }

    [Theory]
    [InlineData("method: storage.monte-carlo, truth: {design: 1}, estimators: [one-step], replications: 400")]
    [InlineData("method: peso.monte-carlo, replications: 1500, fit: {estimator: polynomial}")]
    [InlineData("method: bubbles.monte-carlo, replications: 1500, fit: {test: []}")]
    public void A_study_has_other_draws_and_the_same_law(string study)
    {
        var medians = Written.Run($"{{{study}, vary: {{generator: [original, fast]}}}}").Table("summary")
            .Where(new Dictionary<string, string> { ["statistic"] = "q50" });
        var (values, errors, count) = (medians.Numbers("value"), medians.Numbers("mc_se"), medians.RowCount / 2);
        Assert.NotEqual(values[..count], values[count..]);
        for (var row = 0; row < count; row++)
            Near.Simulated(values[row], (values[count + row], double.Hypot(errors[row], errors[count + row])));
    }

    [Fact]
    public void Designs_of_two_generators_are_not_said_to_share_their_draws() => Assert.Contains(
        "Designs with the same generator share", Written.Run($"{Walk}\nvary: {{generator: [original, fast]}}").Findings[0]);

    [Fact]
    public void A_regression_study_has_always_used_the_fast_generator()
    {
        const string Study = "{method: regression.monte-carlo, replications: 50, sample_size: 20, "
            + "truth: {model: {shocks: [x, e], equations: [y = x + e]}}, fit: {formula: y ~ x}}";
        Assert.Equal(
            Written.Run(Study).Table("summary").Rows(), Written.Run(Study, "generator=fast").Table("summary").Rows());
    }

    [Fact]
    public void Other_words_and_a_users_own_method_are_refused()
    {
        Assert.Contains(
            "line 3, column 12: generator: expected one of original, fast", Written.Refusal($"{Walk}\ngenerator: mersenne"));
        Assert.Contains("generator", Written.Refusal("{method: test.three-stages, generator: fast}"));
    }
}
