using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Working;

/// <summary>What a worker keeps from one connection to the next, so that dialling again does not make it another worker.</summary>
internal sealed class WorkerLife(string node)
{
    public WorkerId Id { get; } = WorkerId.NewOn(node);

    public WorkerHistory History { get; set; }
}
