using Akka.Actor;
using Akka.Cluster;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Joins Akka's view of the members with the scheduler's view of the workers.</summary>
internal static class NodeRoster
{
    public static NodeStatus[] Describe(ActorSystem system, IEnumerable<WorkerState> workers, IEnumerable<WorkerId> refused)
    {
        var cluster = Akka.Cluster.Cluster.Get(system);
        var (working, barred) = (workers.ToLookup(worker => worker.Id.Node()), refused.Select(worker => worker.Node()).ToHashSet());
        NodeStatus Describe(Member member)
        {
            var name = member.Name();
            var worker = working[name].MaxBy(life => life.LastHeard);
            var state = member switch
            {
                _ when cluster.State.Unreachable.Contains(member) => "unreachable",
                _ when barred.Contains(name) => "refused",
                _ when member.UniqueAddress == cluster.SelfUniqueAddress => "leading",
                _ when worker is not null => worker.Leases.Count > 0 ? "working" : "idle",
                { Status: MemberStatus.Up } when member.IsCoordinator() => "standby",
                _ => ChoiceType.Word(member.Status),
            };
            return new NodeStatus(name, member.Role(), state, worker?.Threads ?? 0, worker?.Leases.Count ?? 0);
        }

        return [.. cluster.State.Members.Select(Describe).OrderBy(node => node.Role, StringComparer.Ordinal)];
    }
}
