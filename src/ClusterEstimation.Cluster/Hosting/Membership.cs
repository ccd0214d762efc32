using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Storage;

namespace ClusterEstimation.Cluster.Hosting;

internal static class Membership
{
    private static readonly TimeSpan CheckStoreEvery = TimeSpan.FromSeconds(1);

    /// <summary>Keeps this node in the cluster until it is told to stop, joining afresh whenever it has dropped out.</summary>
    /// <returns>False if it had to give up: it is the only coordinator, and another has claimed its store.</returns>
    public static async Task<bool> KeepAsync(NodeOptions options, NodeContext node, ActorJobService jobs, CancellationToken stop)
    {
        var stopped = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var registration = stop.Register(() => stopped.TrySetResult("stopped"));
        var timings = node.Timings;
        var patience = timings.AdmissionPatience;
        while (await AwaitStoreAsync(options.Store, node, jobs, stop))
        {
            await using INodeSystem member = options.Role == NodeRole.Coordinator
                ? await ClusterMember.StartAsync(options, node, jobs)
                : new Outsider(options, node, jobs);
            var ending = Task.WhenAny(stopped.Task, member.Stranded, member.Deposed ?? member.Stranded);

            // When a coordinator dials a restarted one just as that dials it, it can stay deaf on both connections for
            // good (akka/akka-core#24393 describes the like). Only a new actor system closes them.
            await Task.WhenAny(ending, Task.Delay(timings.BeforeFounding(options.Place) + patience, CancellationToken.None));
            if (!ending.IsCompleted && !member.IsAdmitted)
            {
                node.Log.WaitingToJoin(string.Join(", ", options.Join.Select(seed => $"{seed.Host}:{seed.Port}")));
                patience = TimeSpan.FromTicks(Math.Min(2 * patience.Ticks, timings.LongestAdmissionPatience.Ticks));
                continue;
            }

            var ended = await ending;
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
            patience = timings.AdmissionPatience;
        }

        return true;
    }

    /// <summary>
    /// A journal that cannot be opened neither says why nor tries again, so the store is tried first.
    /// </summary>
    /// <returns>False if the node is to stop.</returns>
    private static async Task<bool> AwaitStoreAsync(
        StoreLocation? store, NodeContext node, ActorJobService jobs, CancellationToken stop)
    {
        try
        {
            while (true)
            {
                var problem = store is { IsPostgreSql: true } ? await PostgreSqlCheck.ProblemAsync(store, stop) : null;
                if (problem != jobs.StoreProblem)
                    node.Log.StoreChanged(problem);
                jobs.StoreProblem = problem;
                if (problem is null)
                    return !stop.IsCancellationRequested;
                await Task.Delay(CheckStoreEvery, stop);
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return false;
        }
    }
}
