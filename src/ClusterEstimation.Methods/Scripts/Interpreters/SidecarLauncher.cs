using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using System.Text;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Methods.Scripts.Interpreters;

/// <summary>Has interpreters started in another container, which shares this one's network but not its secrets.</summary>
/// <remarks>
/// That container mounts our folder read-only, and runs the <c>serve.sh</c> that it finds there.
/// If it could write there, a script could swap a pipe for a link to our key.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "Its pipe is open for as long as the node runs.")]
internal sealed class SidecarLauncher : Launcher
{
    private const string Prefix = "script-";

    private readonly string _shared;

    /// <summary>It stays open, so that requests wait in it while the other container restarts.</summary>
    private readonly FileStream _requests;

    /// <exception cref="InputException">The folder cannot be used.</exception>
    public SidecarLauncher(string shared)
    {
        _shared = shared;
        try
        {
            Array.ForEach(Directory.GetDirectories(shared, $"{Prefix}*"), Remove);
            var (requests, server) = (Path.Combine(shared, "requests"), Path.Combine(shared, "serve.sh"));
            if (!File.Exists(requests))
                CreatePipe(requests);
            _requests = OpenPipe(requests, FileAccess.ReadWrite);
            File.WriteAllText($"{server}.new", Resource("serve.sh"));
            File.Move($"{server}.new", server, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or DllNotFoundException)
        {
            throw new InputException($"--script-sidecar: cannot use the folder {shared}. {error.Message}");
        }
    }

    protected override string CreateFolder() => Directory.CreateDirectory(Path.Combine(_shared, $"{Prefix}{Guid.NewGuid():N}")).FullName;

    protected override Launched Start(string folder, ScriptProgram program)
    {
        var (lifeline, output) = (Path.Combine(folder, "lifeline"), Path.Combine(folder, "output"));
        CreatePipe(lifeline);
        CreatePipe(output);
        File.WriteAllText(Path.Combine(folder, "launch.sh"), LaunchScript(program));

        // A pipe that is opened both ways does not wait for its other end.
        var held = OpenPipe(lifeline, FileAccess.ReadWrite);
        lock (_requests)
            _requests.Write(Encoding.ASCII.GetBytes($"{Path.GetFileName(folder)}\n"));
        return new Launched(Drain(() => OpenPipe(output, FileAccess.Read)), () =>
        {
            // This frees whichever side still waits to open a pipe.
            using var reached = OpenPipe(output, FileAccess.ReadWrite);
            Remove(folder);
            held.Dispose();
        });
    }

    /// <summary>It holds no text of the user's.</summary>
    private static string LaunchScript(ScriptProgram program) => $$"""
        from=$(dirname "$0")
        exec <"$from/lifeline" >"$from/output" 2>&1
        cd "$(mktemp -d)" || exit
        mkdir tmp
        cp -R "$from/work" "$from/address" "$from/{{Supervisor}}" "$from/{{program.Language.Driver}}" . || exit
        export TMPDIR="$PWD/tmp" {{string.Join(' ', FixedVariables.Select(variable => $"{variable.Key}={variable.Value}"))}}
        exec sh {{Supervisor}} {{Kibibytes(program)}} "${{{program.Language.Variable}}:-{{program.Language.UsualProgram}}}" {{string.Join(' ', program.Language.Arguments)}}

        """;

    private static FileStream OpenPipe(string path, FileAccess access) => new(path, FileMode.Open, access, FileShare.ReadWrite, bufferSize: 0);

    private static void CreatePipe(string path)
    {
        if (MakeFifo(Encoding.UTF8.GetBytes($"{path}\0"), (uint)(UnixFileMode.UserRead | UnixFileMode.UserWrite)) != 0)
            throw new IOException(new Win32Exception(Marshal.GetLastPInvokeError()).Message);
    }

    [DllImport("libc", EntryPoint = "mkfifo", SetLastError = true)]
    private static extern int MakeFifo(byte[] path, uint mode);
}
