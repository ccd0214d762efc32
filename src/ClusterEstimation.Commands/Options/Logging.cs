using System.CommandLine;
using System.Globalization;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Commands.Output;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Compact;
using Serilog.Sinks.SystemConsole.Themes;

namespace ClusterEstimation.Commands.Options;

internal enum LogLevel
{
    Debug = LogEventLevel.Debug,
    Info = LogEventLevel.Information,
    Warning = LogEventLevel.Warning,
    Error = LogEventLevel.Error,
}

/// <summary>Sets up Serilog, which carries every log to standard error: ours, Akka's and the web server's.</summary>
internal static class Logging
{
    public static readonly EnvironmentOption<LogLevel?> Level =
        EnvironmentOption.Choice("--log-level", "How much to log. At debug, Akka's and the web server's own logs appear.", Enum.GetValues<LogLevel>());

    // Logs on a terminal are the only colour that the program has. See no-color.org.
    private static ConsoleTheme Theme =>
        string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")) && Terminal.CanRedraw ? AnsiConsoleTheme.Sixteen : ConsoleTheme.None;

    /// <param name="parsed">The command line.</param>
    /// <param name="node">Goes on every event.</param>
    /// <param name="isServer">A server's log is all that it says. Other commands talk to the user, and log only if asked.</param>
    public static NodeLog Start(ParseResult parsed, string node, bool isServer)
    {
        var level = (LogEventLevel?)Level.Optional(parsed) ?? (isServer ? LogEventLevel.Information : LogEventLevel.Fatal);
        var configuration = new LoggerConfiguration().MinimumLevel.Is(level).Enrich.WithProperty("Node", node).Enrich.With<LibraryEventName>();
        if (level > LogEventLevel.Debug)
            configuration.Filter.ByExcluding(IsLibraryNoise);
        if (Console.IsErrorRedirected)
            configuration.WriteTo.Console(new RenderedCompactJsonFormatter(), standardErrorFromLevel: LogEventLevel.Verbose);
        else
            configuration.WriteTo.Console(formatProvider: CultureInfo.InvariantCulture, standardErrorFromLevel: LogEventLevel.Verbose, theme: Theme);

        Log.Logger = configuration.CreateLogger();
        return new NodeLog(Log.Logger);
    }

    /// <summary>Libraries warn at length of every lost connection, which our own events report once and with the cause.</summary>
    /// <remarks>What remains is an error in one of our own actors or routes.</remarks>
    private static bool IsLibraryNoise(LogEvent e) => e.Properties.ContainsKey(Constants.SourceContextPropertyName)
        && (e.Level < LogEventLevel.Error
            || (e.Properties.GetValueOrDefault("LogSource") is ScalarValue { Value: string actor } && !IsOurs(actor)));

    private static bool IsOurs(string actor) => actor.Contains("/user/", StringComparison.Ordinal);

    private sealed class LibraryEventName : ILogEventEnricher
    {
        public void Enrich(LogEvent logEvent, ILogEventPropertyFactory propertyFactory) =>
            logEvent.AddPropertyIfAbsent(propertyFactory.CreateProperty("Event", "library"));
    }
}
