using System.Collections.Concurrent;
using ClusterEstimation.Cluster.Logging;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace ClusterEstimation.Tests.Cluster;

/// <summary>The log of nodes in this process.</summary>
internal sealed class RecordedLog : ILogEventSink
{
    private readonly ConcurrentQueue<LogEvent> _events = [];

    public RecordedLog() => Log = new NodeLog(new LoggerConfiguration().WriteTo.Sink(this).CreateLogger());

    public NodeLog Log { get; }

    public void Emit(LogEvent logEvent) => _events.Enqueue(logEvent);

    /// <summary>One property of each event with that name.</summary>
    public List<string> Values(string name, string property) =>
        [.. _events.Where(e => Text(e, "Event") == name).Select(e => Text(e, property))];

    private static string Text(LogEvent e, string property) => $"{((ScalarValue)e.Properties[property]).Value}";
}
