using System.Text;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Commands.Output;

/// <summary>Results go to standard output; all else goes to standard error. Users' text is shown, never obeyed.</summary>
internal static class Terminal
{
    public const string ClearLine = "\r\e[K";

    /// <summary>Whether standard error is a terminal on which a line can be drawn again.</summary>
    public static bool CanRedraw { get; private set; } =
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>Takes the place of the console, where a command runs inside another program.</summary>
    public static (Stream Output, TextWriter Error)? Redirection { get; set; }

    /// <summary>Whether this command has written to standard output.</summary>
    public static bool HasPrinted { get; set; }

    /// <summary>Once, before anything is printed.</summary>
    public static void SetUp()
    {
        if (OperatingSystem.IsWindows())
            CanRedraw &= WindowsConsole.SetUp();
    }

    public static Stream OpenOutput()
    {
        HasPrinted = true;
        return Redirection?.Output ?? Console.OpenStandardOutput();
    }

    public static void Print(string text) => Print(Encoding.UTF8.GetBytes(text));

    public static void Print(byte[] bytes)
    {
        using var output = OpenOutput();
        output.Write(bytes);
    }

    public static void PrintLine(string line) => Print($"{Display.Printable(line)}\n");

    public static void Note(string message) => Say("note", message);

    public static void Error(string message) => Say("error", message);

    private static void Say(string kind, string message)
    {
        var line = $"{kind}: {Display.Printable(message)}";
        if (Redirection is { Error: var error })
            error.WriteLine(line);
        else
            Console.Error.WriteLine(CanRedraw ? ClearLine + line : line); // A progress bar may be standing on the line.
    }
}
