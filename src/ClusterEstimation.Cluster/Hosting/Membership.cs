using ClusterEstimation.Cluster.Clients;

namespace ClusterEstimation.Cluster.Hosting;

internal static class Membership
{
    /// <summary>Keeps this node in the cluster until it is told to stop, joining afresh whenever it has dropped out.</summary>
    /// <returns>False if it had to give up: it is the only coordinator, and another has claimed its store.</returns>
    public static async Task<bool> KeepAsync(NodeOptions options, NodeContext node, ActorJobService jobs, CancellationToken stop)
    {
        var stopped = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var registration = stop.Register(() => stopped.TrySetResult("stopped"));
        while (!stop.IsCancellationRequested)
        {
            await using var member = await ClusterMember.StartAsync(options, node, jobs);
            var ended = await Task.WhenAny(stopped.Task, member.Stranded, member.Deposed ?? member.Stranded);
            if (stop.IsCancellationRequested)
                break;

            var cause = await ended;
            if (ended == member.Deposed)
            {
                node.Log.Deposed(cause);

                // Rejoining would found a new cluster and take the store back, and the two would go on doing so in turn.
                if (options.Join.Count == 1)
                    return false;
            }

            node.Log.Rejoining(cause);
        }

        return true;
    }
}
