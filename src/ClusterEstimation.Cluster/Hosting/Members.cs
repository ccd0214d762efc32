using Akka.Actor;
using Akka.Cluster;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Cluster.Hosting;

/// <summary>Akka's members in our own terms.</summary>
internal static class Members
{
    public static readonly string CoordinatorRole = ChoiceType.Word(NodeRole.Coordinator);

    public static string Name(this Member member) => member.Address.Name();

    public static string Name(this Address address) => $"{address.Host}:{address.Port}";

    public static string Role(this Member member) => member.Roles.FirstOrDefault() ?? "unknown";

    public static bool IsCoordinator(this Member member) => member.HasRole(CoordinatorRole);
}
