namespace ClusterEstimation.Cluster.Hosting;

/// <summary>
/// One actor system of a node. One that has dropped out of the cluster cannot return, so its node makes a new one.
/// </summary>
internal interface INodeSystem : IAsyncDisposable
{
    /// <summary>Completes, with the cause, when this system is of no more use to the cluster.</summary>
    Task<string> Stranded { get; }

    /// <summary>Whether a cluster has taken it in, or it has founded one.</summary>
    bool IsAdmitted { get; }

    /// <summary>Completes, with the cause, if it leads and another coordinator claims the store.</summary>
    Task<string>? Deposed { get; }
}
