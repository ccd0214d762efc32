namespace ClusterEstimation.SystemTests.Deploy;

/// <summary>
/// A real Slurm cluster of two nodes, each in a network namespace, with its controller on the first. It binds tasks to
/// cores.
/// </summary>
internal sealed class Slurm : IAsyncDisposable
{
    private readonly Scratch _scratch = new();
    private readonly List<Child> _daemons = [];
    private readonly Network _network;
    private readonly Dictionary<string, string> _variables;

    public Slurm(Network network, string program)
    {
        Needs.Programs("slurmctld", "slurmd", "sbatch", "srun");
        _network = network;
        _scratch.Write("hosts", $"127.0.0.1 localhost\n{Network.AddressOf(0)} node0\n{Network.AddressOf(1)} node1\n");
        var settings = _scratch.Write("slurm.conf", $"""
            ClusterName=test
            SlurmctldHost=node0
            AuthType=auth/none
            CredType=cred/none
            MpiDefault=none
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/affinity
            TaskPluginParam=Cores
            MailProg=/bin/true
            SlurmdParameters=config_overrides
            StateSaveLocation={_scratch.Root}/state
            SlurmctldPidFile={_scratch.Root}/controller.pid
            SlurmdSpoolDir={_scratch.Root}/spool-%n
            SlurmdPidFile={_scratch.Root}/%n.pid
            NodeName=node[0-1] Sockets=1 CoresPerSocket={Environment.ProcessorCount} ThreadsPerCore=1
            PartitionName=all Nodes=ALL Default=YES State=UP
            """);

        // No plugin here uses control groups, but the default would look for them and for systemd.
        _scratch.Write("cgroup.conf", "CgroupPlugin=cgroup/v1\n");
        Array.ForEach(["spool-node0", "spool-node1"], folder => Directory.CreateDirectory(_scratch[folder]));
        _variables = new() { ["SLURM_CONF"] = settings, ["CLEST"] = program };
        _daemons.Add(Start(0, null, "slurmctld", "-D"));
        _daemons.AddRange(Enumerable.Range(0, 2).Select(node => Start(node, null, "slurmd", "-D", "-N", $"node{node}")));
    }

    public string Logs() => string.Join('\n', _daemons.SelectMany(daemon => daemon.ErrorLines));

    public async Task<Outcome> RunAsync(string? folder, params string[] command)
    {
        using var child = Start(0, folder, command);
        return await child.EndAsync();
    }

    public Task AwaitEmptyQueueAsync() => Wait.UntilAsync(async () => (await RunAsync(null, "squeue", "--noheader")).Output == "", Logs);

    public async ValueTask DisposeAsync()
    {
        await RunAsync(null, "scancel", "--partition=all");
        await AwaitEmptyQueueAsync();
        _daemons.ForEach(daemon => daemon.Dispose());
        _scratch.Dispose();
    }

    private Child Start(int node, string? folder, params string[] command) => new(
        [
            .. _network.On(node), "unshare", "--mount", "--uts", "sh", "-ec",
            $"hostname node{node}; mount --bind '{_scratch["hosts"]}' /etc/hosts; exec \"$@\"", "sh", .. command,
        ],
        _variables, folder);
}
