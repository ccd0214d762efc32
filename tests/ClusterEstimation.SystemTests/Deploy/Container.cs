using System.Runtime.InteropServices;

namespace ClusterEstimation.SystemTests.Deploy;

internal sealed record Mount(string From, string To, bool IsReadOnly);

/// <summary>A process confined as a container is: its own network and read-only root, a user with no capabilities, and no other variables.</summary>
/// <remarks>This machine's <c>/usr</c> and .NET runtime stand in for the base image. The mounts exist only in the process's own namespace.</remarks>
internal sealed record Container(Image Image, string User, string HostsFile)
{
    public required IReadOnlyList<string> Arguments { get; init; }

    public required IReadOnlyDictionary<string, string> Variables { get; init; }

    public required IReadOnlyList<Mount> Mounts { get; init; }

    public long? ExtraGroup { get; init; }

    /// <summary>Whether it is of a stock image, for which this machine's Python and R stand in. It sees only its own processes.</summary>
    public bool IsStock { get; init; }

    /// <param name="network">The network.</param>
    /// <param name="host">The container's place in it.</param>
    /// <param name="root">A new folder.</param>
    public Child Start(Network network, int host, string root)
    {
        var runtime = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."));
        string[] system = ["/usr", "/bin", "/lib", "/lib64", "/proc"];
        string[] ofStock = IsStock ? ["/etc/alternatives", "/etc/R"] : [];
        string[] apart = IsStock ? ["--pid", "--fork", "--kill-child", "--mount-proc"] : [];
        Mount[] mounts =
        [
            .. system.Concat(ofStock).Where(Directory.Exists).Select(folder => new Mount(folder, folder, IsReadOnly: true)),
            .. (IsStock ? [] : Directory.GetDirectories(Image.Root)).Select(folder => new Mount(folder, $"/{Path.GetFileName(folder)}", IsReadOnly: true)),
            new(runtime, "/dotnet", IsReadOnly: true), new(HostsFile, "/etc/hosts", IsReadOnly: true),
            new("/dev/null", "/dev/null", IsReadOnly: false), new("/dev/urandom", "/dev/urandom", IsReadOnly: false), .. Mounts,
        ];
        foreach (var mount in mounts)
        {
            Directory.CreateDirectory(Directory.Exists(mount.From) ? root + mount.To : Path.GetDirectoryName(root + mount.To));
            if (File.Exists(mount.From))
                File.WriteAllText(root + mount.To, "");
        }

        File.WriteAllText($"{root}/etc/nsswitch.conf", "hosts: files\n");
        var mounting = mounts.Prepend(new Mount(root, "", IsReadOnly: true))
            .Select(mount => $"mount --bind '{mount.From}' '{root}{mount.To}'; mount -o remount,bind,{(mount.IsReadOnly ? "ro" : "rw")} '{root}{mount.To}'");
        return new Child(
        [
            .. network.On(host), "unshare", "--mount", "--propagation=private", "sh", "-ec", $"{string.Join("; ", mounting)}; exec \"$@\"", "sh",
            "unshare", .. apart, $"--root={root}", $"--wd={(IsStock ? "/" : Image.WorkingFolder)}",
            "setpriv", $"--reuid={User.Split(':')[0]}", $"--regid={User.Split(':')[1]}", ExtraGroup is null ? "--clear-groups" : $"--groups={ExtraGroup}",
            "--no-new-privs", "--bounding-set=-all", .. IsStock ? ["--pdeathsig=KILL"] : Array.Empty<string>(),
            "env", "-i", "DOTNET_ROOT=/dotnet", "HOME=/home/app", .. Variables.Select(variable => $"{variable.Key}={variable.Value}"),
            .. IsStock ? ["PATH=/usr/bin:/bin"] : Image.Entrypoint, .. Arguments,
        ]);
    }
}
