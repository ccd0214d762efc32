using System.Collections.Concurrent;

namespace ClusterEstimation.Cluster.Working;

/// <summary>Threads of our own for kernels. On the thread pool they would starve the heartbeats that share it.</summary>
internal sealed class ComputeThreads : IDisposable
{
    private readonly BlockingCollection<Action> _work = [];

    public ComputeThreads(int count)
    {
        for (var i = 0; i < count; i++)
            new Thread(Work) { IsBackground = true, Name = $"compute-{i}" }.Start();
    }

    /// <summary>Queues work, which must not throw.</summary>
    public void Post(Action work) => _work.Add(work);

    /// <summary>Lets the threads end once the queue is empty, without waiting for them.</summary>
    public void Dispose() => _work.CompleteAdding();

    private void Work()
    {
        foreach (var work in _work.GetConsumingEnumerable())
            work();
    }
}
