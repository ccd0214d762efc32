using ClusterEstimation.Cluster.Clients;

namespace ClusterEstimation.Cluster.Hosting;

internal static class Membership
{
    /// <summary>Keeps this node in the cluster until it is told to stop, joining afresh whenever it has dropped out.</summary>
    /// <exception cref="ClusterException">The only coordinator found that another uses its store.</exception>
    public static async Task KeepAsync(NodeOptions options, NodeContext node, ActorJobService jobs, CancellationToken stop)
    {
        var stopped = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var registration = stop.Register(() => stopped.TrySetResult("stopped"));
        while (!stop.IsCancellationRequested)
        {
            await using var member = await ClusterMember.StartAsync(options, node, jobs);
            var ended = await Task.WhenAny(stopped.Task, member.Stranded, member.Deposed ?? member.Stranded);
            if (stop.IsCancellationRequested)
                return;

            var cause = await ended;
            if (ended == member.Deposed)
            {
                node.Log.Deposed(cause);

                // Rejoining would found a new cluster and take the store back, and the two would go on doing so in turn.
                if (options.Join.Count == 1)
                    throw new ClusterException(ClusterProblem.Unavailable, $"This coordinator has stopped, because {cause} Give each cluster its own --store.");
            }

            node.Log.Rejoining(cause);
        }
    }
}
