using Microsoft.Extensions.Hosting;

namespace ClusterEstimation.Cluster.Hosting;

/// <summary>Keeps a host from handling the process's signals: whoever started it stops it.</summary>
internal sealed class CallerOwnedLifetime : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
