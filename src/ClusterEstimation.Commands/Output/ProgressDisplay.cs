using System.Diagnostics;
using ClusterEstimation.Cluster;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Commands.Output;

/// <summary>A bar that redraws itself on a terminal, and a plain line every few seconds anywhere else.</summary>
internal sealed class ProgressDisplay(TextWriter error, int? terminalWidth) : IDisposable
{
    private const int BarWidth = 24;
    private static readonly TimeSpan FirstLineAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LineEvery = TimeSpan.FromSeconds(5);

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private TimeSpan _nextLine = FirstLineAfter;
    private bool _drawn;

    public TimeSpan RefreshEvery => TimeSpan.FromSeconds(terminalWidth is null ? 1 : 0.2);

    public static ProgressDisplay OnStandardError() => new(
        Console.Error, !Terminal.CanRedraw ? null : Console.WindowWidth is > 0 and var width ? width : 80);

    public static string Duration(double seconds) => Math.Ceiling(seconds) switch
    {
        < 90 and var s => $"{s} s",
        < 90 * 60 and var s => $"{s / 60:F0} min",
        < 48 * 3600 and var s => $"{s / 3600:F1} h",
        var s => $"{s / 86400:F1} days",
    };

    public static string Describe(JobStatus status)
    {
        var stage = status switch
        {
            { Designs: > 1 } => StatusText.Designs(status),
            { StageNumber: > 1 } => $"stage {status.StageNumber}, {status.Stage}",
            _ => status.Stage ?? "starting",
        };
        var outlook = status.Note is { } note ? $". {note}" : status.SecondsLeft is { } left ? $", about {Duration(left)} left" : "";
        return Display.Printable($"{stage}: {Math.Floor(100 * status.Progress)}%{outlook}");
    }

    public void Show(JobStatus status) => Show(status, _clock.Elapsed);

    public void Show(JobStatus status, TimeSpan elapsed)
    {
        var text = Describe(status);
        if (terminalWidth is { } width)
        {
            var filled = (int)(Math.Clamp(status.Progress, 0, 1) * BarWidth);
            var line = $"{new string('█', filled)}{new string('░', BarWidth - filled)} {text}";
            error.Write(Terminal.ClearLine + line[..Math.Min(line.Length, width - 1)]);
            _drawn = true;
        }
        else if (elapsed >= _nextLine)
        {
            error.WriteLine(text);
            _nextLine = elapsed + LineEvery;
        }
    }

    public void Dispose() => error.Write(_drawn ? Terminal.ClearLine : "");
}
