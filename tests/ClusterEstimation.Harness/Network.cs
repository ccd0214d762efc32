using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace ClusterEstimation.Harness;

/// <summary>Hosts in network namespaces of our own, joined by a bridge in another. Nothing in it can reach the machine's real network.</summary>
public sealed class Network : IAsyncDisposable
{
    public const string HubAddress = "10.77.0.254";

    private const int NetworkNamespace = 0x40000000;

    private readonly string _name = $"clest{Guid.NewGuid().ToString("N")[..8]}";
    private readonly List<string> _namespaces = [];

    private Network()
    {
    }

    /// <summary>The prefix that runs a command beside the bridge, where it can reach every host.</summary>
    public string[] Hub => ["ip", "netns", "exec", _name];

    /// <summary>Null where namespaces cannot be made: that takes Linux, root and iproute2.</summary>
    public static async Task<Network?> TryCreateAsync(int hosts)
    {
        var network = new Network();
        if (!OperatingSystem.IsLinux() || (await Child.RunAsync(["sh", "-c", $"ip netns add {network._name}"])).ExitCode != 0)
            return null;

        network._namespaces.Add(network._name);
        await IpAsync(network._name, "link add hub type bridge", $"address add {HubAddress}/24 dev hub", "link set hub up", "link set lo up");
        for (var host = 0; host < hosts; host++)
            await network.AddHostAsync();
        return network;
    }

    /// <summary>Gives the new host's number. One at a time.</summary>
    public async Task<int> AddHostAsync()
    {
        var host = _namespaces.Count - 1;
        var space = $"{_name}-{host}";
        (await Child.RunAsync(["ip", "netns", "add", space])).Succeeded();
        _namespaces.Add(space);
        await IpAsync(_name, $"link add wire{host} type veth peer name eth0 netns {space}", $"link set wire{host} master hub up");
        await IpAsync(space, $"address add {AddressOf(host)}/24 dev eth0", "link set eth0 up", "link set lo up");
        return host;
    }

    /// <summary>A TCP socket on a host, or beside the bridge. It stays in the namespace of the thread that made it.</summary>
    public Socket SocketOn(int? host)
    {
        using var space = File.OpenHandle($"/run/netns/{_name}{(host is null ? "" : $"-{host}")}");
        Socket? socket = null;
        var visitor = new Thread(() => socket = EnterNamespace((int)space.DangerousGetHandle(), NetworkNamespace) == 0 ? Sockets.Tcp() : null);
        visitor.Start();
        visitor.Join();
        return socket ?? throw new InvalidOperationException("Cannot enter a network namespace.");
    }

    public static string AddressOf(int host) => $"10.77.0.{host + 1}";

    /// <summary>The prefix that runs a command on a host.</summary>
    public string[] On(int host) => ["ip", "netns", "exec", $"{_name}-{host}"];

    /// <summary>The link stays up, so packets vanish without an error.</summary>
    public Task CutOffAsync(int host) => IpAsync(_name, $"link set wire{host} nomaster");

    public Task ReconnectAsync(int host) => IpAsync(_name, $"link set wire{host} master hub");

    /// <summary>Packets between these two vanish, and both still reach every other host.</summary>
    public async Task CutLinkAsync(int one, int other)
    {
        foreach (var (from, to) in new[] { (one, other), (other, one) })
            await IpAsync(
                $"{_name}-{from}",
                $"neighbour replace {AddressOf(to)} lladdr 02:00:00:00:00:01 dev eth0 nud permanent");
    }

    public async Task MendLinkAsync(int one, int other)
    {
        foreach (var (from, to) in new[] { (one, other), (other, one) })
            await IpAsync($"{_name}-{from}", $"neighbour delete {AddressOf(to)} dev eth0");
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var space in _namespaces)
            await Child.RunAsync(["ip", "netns", "delete", space]);
    }

    [DllImport("libc", EntryPoint = "setns", SetLastError = true)]
    private static extern int EnterNamespace(int descriptor, int kind);

    private static async Task IpAsync(string space, params string[] commands)
    {
        foreach (var command in commands)
            (await Child.RunAsync(["ip", "-n", space, .. command.Split(' ')])).Succeeded();
    }
}
