using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace ClusterEstimation.Tests.Architecture;

/// <summary>Reads what each compiled assembly uses, which includes types that its source never names.</summary>
public class AssemblyTests
{
    [Fact]
    public void Methods_know_nothing_of_actors() => Assert.All(["Methods", "Models", "Jobs", "Numerics"], project => Assert.DoesNotContain(
        NamespacesUsedBy(project), name =>
            name.StartsWith("Akka", StringComparison.Ordinal) || name.StartsWith("ClusterEstimation.Cluster", StringComparison.Ordinal)));

    [Fact]
    public void The_cluster_knows_no_econometrics() =>
        Assert.Equal(["Jobs", "Numerics"], OurNamespacesUsedBy("Cluster").Select(name => name.Split('.')[0]).Distinct());

    [Fact]
    public void Reports_see_no_stages_and_no_studies() => Assert.Equal(
        ["Jobs", "Jobs.Campaigns", "Jobs.Files", "Jobs.Results", "Jobs.Settings"], OurNamespacesUsedBy("Reports"));

    private static IEnumerable<string> OurNamespacesUsedBy(string project) =>
        NamespacesUsedBy(project).Where(name => name.StartsWith("ClusterEstimation.", StringComparison.Ordinal)).Select(name =>
            name["ClusterEstimation.".Length..]);

    private static List<string> NamespacesUsedBy(string project)
    {
        using var assembly = new PEReader(File.OpenRead(Path.Combine(AppContext.BaseDirectory, $"ClusterEstimation.{project}.dll")));
        var metadata = assembly.GetMetadataReader();
        return [.. metadata.TypeReferences.Select(type =>
            metadata.GetString(metadata.GetTypeReference(type).Namespace)).Distinct().Order(StringComparer.Ordinal)];
    }
}
