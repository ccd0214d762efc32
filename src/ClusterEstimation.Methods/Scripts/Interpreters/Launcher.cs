using System.Globalization;
using System.Text;

namespace ClusterEstimation.Methods.Scripts.Interpreters;

/// <summary>An interpreter's process.</summary>
/// <param name="Printed">Completes when it has ended, with the last that it printed.</param>
/// <param name="Stop">Ends it and its children, and removes its folder.</param>
internal sealed record Launched(Task<string> Printed, Action Stop);

/// <summary>Starts interpreters, each in a folder of its own with the driver, and the user's files under <c>work</c>.</summary>
internal abstract class Launcher
{
    protected const string Supervisor = "supervise.sh";

    private const int LongestKept = 600;

    /// <summary>One thread, and nothing that varies by machine or by run.</summary>
    protected static IReadOnlyDictionary<string, string> FixedVariables { get; } = new Dictionary<string, string>
    {
        ["OMP_NUM_THREADS"] = "1",
        ["OPENBLAS_NUM_THREADS"] = "1",
        ["MKL_NUM_THREADS"] = "1",
        ["BLIS_NUM_THREADS"] = "1",
        ["VECLIB_MAXIMUM_THREADS"] = "1",
        ["NUMEXPR_NUM_THREADS"] = "1",
        ["NUMBA_NUM_THREADS"] = "1",
        ["R_DATATABLE_NUM_THREADS"] = "1",
        ["PYTHONHASHSEED"] = "0",
        ["PYTHONUTF8"] = "1",
        ["PYTHONBREAKPOINT"] = "0",
        ["MPLBACKEND"] = "Agg",
        ["TZ"] = "UTC",
        ["LC_ALL"] = OperatingSystem.IsMacOS() ? "en_US.UTF-8" : OperatingSystem.IsWindows() ? "" : "C.UTF-8",
    };

    /// <summary>Whether the interpreter has the terminal, and no limits.</summary>
    public virtual bool IsForeground => false;

    /// <param name="program">What to run.</param>
    /// <param name="address">The port that the driver dials, and the key that it gives.</param>
    public Launched Start(ScriptProgram program, string address)
    {
        var folder = CreateFolder();
        try
        {
            foreach (var name in (string[])[Supervisor, program.Language.Driver])
                File.WriteAllText(Path.Combine(folder, name), Resource(name));
            File.WriteAllText(Path.Combine(folder, "address"), $"{address}\n");
            Directory.CreateDirectory(Path.Combine(folder, "tmp"));
            var work = Directory.CreateDirectory(Path.Combine(folder, "work")).FullName;
            foreach (var (name, content, _) in program.Files)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(work, name))!);
                File.WriteAllBytes(Path.Combine(work, name), content);
            }

            return Start(folder, program);
        }
        catch
        {
            Remove(folder);
            throw;
        }
    }

    protected static string Kibibytes(ScriptProgram program) => (1024L * program.MemoryLimit).ToString(CultureInfo.InvariantCulture);

    /// <summary>Reads to the end, so that printing never blocks a script, and keeps the last lines.</summary>
    protected static Task<string> Drain(Func<Stream> open) => Task.Factory.StartNew(
        () =>
        {
            using var stream = open();
            var (buffer, last) = (new byte[1 << 16], Array.Empty<byte>());
            for (int count; (count = stream.Read(buffer)) > 0;)
                last = [.. last.TakeLast(LongestKept - count), .. buffer.AsSpan(Math.Max(0, count - LongestKept)..count)];
            return Encoding.UTF8.GetString(last);
        },
        CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    protected static void Remove(string folder)
    {
        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The supervisor may be removing it too.
        }
    }

    protected static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Launcher).Assembly.GetManifestResourceStream($"interpreters/{name}")!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    protected abstract string CreateFolder();

    protected abstract Launched Start(string folder, ScriptProgram program);
}
