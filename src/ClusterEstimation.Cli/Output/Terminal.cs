using System.Text;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Cli.Output;

/// <summary>Results go to standard output; all else goes to standard error. Users' text is shown, never obeyed.</summary>
internal static class Terminal
{
    public static void Print(string text) => Print(Encoding.UTF8.GetBytes(text));

    public static void Print(byte[] bytes)
    {
        using var output = Console.OpenStandardOutput();
        output.Write(bytes);
    }

    public static void PrintLine(string line) => Print($"{Display.Printable(line)}\n");

    public static void Note(string message) => Console.Error.WriteLine($"note: {Display.Printable(message)}");

    public static void Error(string message) => Console.Error.WriteLine($"error: {Display.Printable(message)}");
}
