using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Jobs.Settings;
using Microsoft.AspNetCore.Http;
using Prometheus;

namespace ClusterEstimation.Cluster.Http;

/// <summary>A node's counters for Prometheus. Only the leading coordinator reports the cluster's gauges, so sums over nodes are right.</summary>
internal static class MetricsPage
{
    public static Task WriteAsync(HttpContext context, NodeCounters counters)
    {
        var registry = Metrics.NewCustomRegistry();
        var metrics = Metrics.WithCustomRegistry(registry);
        var cluster = counters.Cluster;
        metrics.CreateGauge("clest_leader", "1 on the leading coordinator.").Set(cluster is null ? 0 : 1);
        metrics.CreateGauge("clest_resident_bytes", "This process's resident memory.").Set(Environment.WorkingSet);
        metrics.CreateCounter("clest_compute_seconds_total", "Time that this worker's threads spent on finished units.").IncTo(counters.ComputeSeconds);
        metrics.CreateCounter("clest_units_finished_total", "Units that this coordinator accepted.").IncTo(counters.UnitsFinished);
        metrics.CreateCounter("clest_units_retried_total", "Units that this coordinator gave out again.").IncTo(counters.UnitsRetried);
        metrics.CreateCounter("clest_workers_lost_total", "Workers that went without a farewell.").IncTo(counters.WorkersLost);
        metrics.CreateCounter("clest_units_checked_total", "Units on which two computations agreed.")
            .IncTo(counters.UnitsChecked);
        metrics.CreateCounter("clest_workers_set_aside_total", "Workers that computed wrong numbers.")
            .IncTo(counters.WorkersSetAside);
        if (cluster is not null)
        {
            var jobs = metrics.CreateGauge("clest_jobs", "Jobs in each state.", "state");
            foreach (var state in Enum.GetValues<JobState>())
                jobs.WithLabels(ChoiceType.Word(state)).Set(cluster.Jobs.GetValueOrDefault(state));
            metrics.CreateGauge("clest_workers", "Workers that ask for work.").Set(cluster.Workers);
            metrics.CreateGauge("clest_threads", "Their compute threads.").Set(cluster.Threads);
            metrics.CreateGauge("clest_busy_threads", "Compute threads that hold a unit.").Set(cluster.BusyThreads);
            metrics.CreateGauge("clest_backlog_thread_seconds", "The work that is known to be left.")
                .Set(cluster.BacklogSeconds);
            metrics.CreateGauge("clest_store_up", "1 while the store answers and takes writes.").Set(cluster.StoreUp ? 1 : 0);
        }

        context.Response.ContentType = PrometheusConstants.TextContentTypeWithVersionAndEncoding;
        return registry.CollectAndExportAsTextAsync(context.Response.Body, context.RequestAborted);
    }
}
