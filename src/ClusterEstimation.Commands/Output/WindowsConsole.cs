using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Text;

namespace ClusterEstimation.Commands.Output;

/// <summary>
/// A Windows console shows UTF-8 and obeys escape codes only when told to. It is put back as it was at the end.
/// </summary>
[SupportedOSPlatform("windows")]
internal static class WindowsConsole
{
    private const int StandardError = -12;
    private const uint ProcessesEscapeCodes = 0x4;

    /// <returns>Whether standard error now obeys escape codes.</returns>
    public static bool SetUp()
    {
        try
        {
            var encoding = Console.OutputEncoding;
            Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
            AppDomain.CurrentDomain.ProcessExit += (_, _) => Console.OutputEncoding = encoding;
        }
        catch (IOException)
        {
            // A service has no console.
            return false;
        }

        var console = GetStdHandle(StandardError);
        if (!GetConsoleMode(console, out var mode) || !SetConsoleMode(console, mode | ProcessesEscapeCodes))
            return false;
        AppDomain.CurrentDomain.ProcessExit += (_, _) => SetConsoleMode(console, mode);
        return true;
    }

    [DllImport("kernel32.dll")]
    private static extern nint GetStdHandle(int number);

    [DllImport("kernel32.dll")]
    private static extern bool GetConsoleMode(nint console, out uint mode);

    [DllImport("kernel32.dll")]
    private static extern bool SetConsoleMode(nint console, uint mode);
}
