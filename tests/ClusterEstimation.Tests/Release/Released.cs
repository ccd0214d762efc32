using ClusterEstimation.Jobs;
using ClusterEstimation.Methods;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Tests.Release;

/// <summary>The machine on which the first release wrote the pins and the stored work that these tests read.</summary>
internal static class Released
{
    private const string SelfTest = "4581aaa1e32ce693";

    /// <summary>
    /// Whether this platform's maths library gives the same bits: glibc, on a CPU with fused multiply-adds.
    /// </summary>
    public static bool HasTheSameMaths => NumericsFingerprint.Current.EndsWith(SelfTest, StringComparison.Ordinal);

    /// <summary>In CI a difference fails the test.</summary>
    public static void NeedsTheSameMaths() =>
        Needs.That(HasTheSameMaths, "the maths library that the fixtures were written with, which is glibc's");

    /// <summary>
    /// Whether this build must use a family's stored work. Otherwise it must say that it computes afresh.
    /// </summary>
    /// <param name="name">A family, or one of its methods.</param>
    public static bool StillHolds(string name) => HasTheSameMaths && NumericsFingerprint.Version == 2
        && FamilyVersions.Current[name.Split('.')[0]] == FamilyVersions.First
        && FamilyVersions.Current.GetValueOrDefault(name, FamilyVersions.First) == FamilyVersions.First;

    /// <summary>The fingerprint of a later build, which differs from this one in one family.</summary>
    public static string FingerprintAfterChanging(string family)
    {
        var versions = new Dictionary<string, int>(FamilyVersions.Current);
        versions[family]++;
        return Fingerprints.OfNode(BuiltInMethods.Catalogue.Methods, versions);
    }
}
