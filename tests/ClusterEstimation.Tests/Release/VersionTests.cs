using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Methods;
using ClusterEstimation.Methods.Bubbles;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Tests.Release;

public class VersionTests
{
    private static readonly Method[] BuiltIn = [.. BuiltInMethods.Catalogue.Methods];

    public static TheoryData<string> Families => [.. FamilyVersions.Current.Keys.Where(key => !key.Contains('.'))];

    [Fact]
    public void Every_built_in_method_has_a_family_with_a_version() => Assert.Equal(
        FamilyVersions.Current.Keys.Except(BuiltIn.Select(method => method.Name)).Order(),
        BuiltIn.Select(FamilyVersions.FamilyOf).Distinct().Order());

    [Fact]
    public void A_new_version_of_a_method_disowns_its_work_alone()
    {
        var (before, after) = (Fingerprints.OfNode(BuiltIn), Released.FingerprintAfterChanging("peso.fit"));
        var disowned = BuiltIn.Where(method => !Fingerprints.NodesAgree(method, before, after));
        Assert.Equal(["peso.fit"], disowned.Select(method => method.Name));
    }

    [Fact]
    public void First_versions_add_nothing_to_the_fingerprint_as_in_the_first_release()
    {
        var first = FamilyVersions.Current.ToDictionary(family => family.Key, _ => FamilyVersions.First);
        Assert.Equal(NumericsFingerprint.Current, Fingerprints.OfNode(BuiltIn, first));
    }

    // Its draws can take days, and only its sentences have changed, which the first release's checkpoints do not hold.
    [Fact]
    public void A_confidence_set_that_the_first_release_began_is_kept() => Assert.True(
        Fingerprints.NodesAgree(new BubbleConfidenceSet(), NumericsFingerprint.Current, Fingerprints.OfNode(BuiltIn)));

    [Theory]
    [MemberData(nameof(Families))]
    public void A_new_version_of_a_family_disowns_its_work_and_no_other_familys(string family)
    {
        var (before, after) = (Fingerprints.OfNode(BuiltIn), Released.FingerprintAfterChanging(family));
        Assert.NotEqual(before, after);
        Assert.All(BuiltIn, method =>
        {
            var isSpared = !method.Name.StartsWith($"{family}.", StringComparison.Ordinal);
            Assert.Equal(isSpared, Fingerprints.NodesAgree(method, before, after));
            Assert.Equal(isSpared, Fingerprints.Agree(method, after, Fingerprints.Of(method)));
            Assert.False(Fingerprints.Agree(method, before, $"0{before}"));
        });
    }

    [Fact]
    public void A_users_own_method_depends_on_every_family_since_it_may_call_any()
    {
        Method[] own = [new LocationStudy()];
        var raised = new Dictionary<string, int>(FamilyVersions.Current) { ["peso"] = FamilyVersions.Current["peso"] + 1 };
        Assert.False(Fingerprints.Agree(own[0], Fingerprints.OfNode(own), Fingerprints.OfNode(own, raised)));
    }

    [Fact]
    public void Another_assembly_of_own_methods_disowns_the_checkpoints_of_own_methods_alone()
    {
        var node = Fingerprints.OfNode(TestMethods.Catalogue.Methods);
        Assert.True(Fingerprints.NodesAgree(new LocationStudy(), node, node));
        Assert.False(Fingerprints.NodesAgree(new LocationStudy(), node, $"{node}+0123456789ab"));
        Assert.True(Fingerprints.NodesAgree(BuiltIn[0], node, $"{node}+0123456789ab"));
    }

    /// <summary>Not a test of truth: nodes of different builds may share a job only while this holds.</summary>
    [Fact]
    public void Results_have_not_changed_without_a_new_version()
    {
        Released.NeedsTheSameMaths();
        string[] tests = ["parametric", "asymptotic", "standard", "wild", "entropy"];
        static string Cells(string test) =>
            JsonNode.Parse(Undisturbed.Bytes(Clest.Example, [.. Clest.AwkwardGrid, $"test={test}"]))["tables"]["cells"].ToJsonString();
        var digest = Digest(string.Concat(tests.Select(Cells)));
        Assert.Equal((2, 1, "191b7d21bbe2755a"), (NumericsFingerprint.Version, FamilyVersions.Current["bubbles"], digest));
    }

    /// <summary>As above. It also guards the replications that users have stored, which a later run extends.</summary>
    [Theory]
    [InlineData("storage.monte-carlo, estimators: [one-step, two-step, log-linear, nelder-mead], fit: {draws: 39}, vary: {truth.design: [1, 3]}",
        1, "1d42cad0e61cf5db")]
    [InlineData("growth.monte-carlo, vary: {truth.model: [one-sector, two-sector]}", 1, "e55cd8978015530d")]
    [InlineData("sme.monte-carlo, vary: {truth.model: [ckls, sv, brock-taste, brock-numerical]}", 1, "25e4e16fd27490d4")]
    [InlineData("bubbles.monte-carlo, vary: {truth.lambda: [0, 1]}", 1, "34485c176511e8d7")]
    [InlineData("learning.monte-carlo, vary: {truth.scenario: [s1, s2, s3]}", 1, "a40f2b27924d834a")]
    [InlineData("peso.monte-carlo, fit: {estimator: [linear, polynomial, optimal, estimated_optimal]}, vary: {truth.ceiling: [0.1, 0.193]}",
        1, "477a4e753c10c885")]
    [InlineData("peso.monte-carlo, truth: {sigma_eps: 0.05}, fit: {estimator: ml, starts: 1, profile: []}", 1, "a8f5370ee36effc5")]
    [InlineData("regression.monte-carlo, truth: {model: {shocks: {z: t(5), v: chi2(3), e: normal}, equations: [x = z + v, y = x + v + e]}}, "
        + "fit: [{formula: y ~ 1 | x ~ z + z^2, estimator: [ols, liml, gmm], errors: hc1}, {formula: (y > 6) ~ x, estimator: probit}]",
        1, "265a1367cb36e11c")]
    public void Studies_have_not_changed_without_a_new_version(string settings, int version, string expected)
    {
        Released.NeedsTheSameMaths();
        var summary = Written.Run($"{{method: {settings}, replications: 20, sample_size: 80}}").Table("summary");
        var means = summary.Where(new Dictionary<string, string> { ["statistic"] = "mean" }).Column("value");
        var current = FamilyVersions.Current[settings.Split('.')[0]];
        Assert.Equal((2, version, expected), (NumericsFingerprint.Version, current, Digest(string.Join(',', means))));
    }

    private static string Digest(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 8);
}
