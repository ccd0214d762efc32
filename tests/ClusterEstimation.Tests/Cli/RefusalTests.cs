using ClusterEstimation.Cluster.Security;

namespace ClusterEstimation.Tests.Cli;

[Collection(nameof(InProcess))]
public sealed class RefusalTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("data: {file: nowhere.csv}", "job.yaml, line 2, column 14: data.file: cannot read nowhere.csv: there is no such file.")]
    [InlineData("data: {file: data.csv, column: prise}", "job.yaml, line 2, column 32: data.column: data.csv has no column 'prise'. Did you mean 'price'?")]
    [InlineData("data: {file: data.csv}\nlamda: 0", "job.yaml, line 3, column 1: unknown key 'lamda'. Did you mean 'lambda'?")]
    [InlineData("data: {file: data.csv}\nalpha: 2", "job.yaml, line 3, column 8: alpha: must be above 0 and at most 1, not 2.")]
    [InlineData("data: {file: data.csv}", "data.csv, line 3: 'n/a?' in column 'price' is not a finite number. If it means missing, list it under 'missing'.")]
    public async Task Bad_input_gives_one_message_with_its_place_and_exit_code_2(string settings, string message)
    {
        _scratch.Write("data.csv", "year,price\n2000,1\n2001,n/a?\n");
        _scratch.Write("job.yaml", $"method: bubbles.confidence-set\n{settings}\n");
        var outcome = await InProcess.RunAsync(_scratch, "run", "job.yaml");
        Assert.Equal((2, "", $"error: {message}\n"), (outcome.ExitCode, outcome.Output, outcome.Error));
        Assert.False(Directory.Exists(_scratch["results"]));
    }

    [Theory]
    [InlineData("run absent.yaml", "Cannot read the job file absent.yaml: there is no such file.")]
    [InlineData("run", "Required argument missing")]
    [InlineData("rnu job.yaml", "clest --help")]
    [InlineData("run job.yaml --threads 0", "--threads: expected a whole number from 1 to 1024, not '0'.")]
    [InlineData("new bubbles.simulat", "Did you mean 'bubbles.simulate'?")]
    [InlineData("new gsadf", "Did you mean 'bubbles.gsadf' or 'bubbles.panel-gsadf'?")]
    [InlineData("submit job.yaml", "--cluster (or CLEST_CLUSTER) is required")]
    [InlineData("node --role coordinator --port 20001 --join 127.0.0.1:20002", "a coordinator's own address")]
    [InlineData("node --role coordinator --port 20001 --join 127.0.0.1:20002 --store a.db --store b.db", "--store: expected one value, not 2.")]
    public async Task Bad_usage_gives_one_message_and_exit_code_2(string command, string message)
    {
        var outcome = await InProcess.RunAsync(_scratch, command.Split(' '));
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, Assert.Single(outcome.Error.TrimEnd().Split('\n')));
    }

    [Theory]
    [InlineData("replicate storge", "Did you mean 'storage'?")]
    [InlineData("replicate storage --data nowhere", "there is no folder nowhere")]
    [InlineData("replay job.yaml --replication 0 --set truth.design=2 --set sample_size=50", "numbered from 1 to 1500")]
    [InlineData("export nowhere", "nowhere")]
    public async Task Bad_requests_are_refused(string command, string message)
    {
        _scratch.Write("job.yaml", "{method: storage.monte-carlo, replications: 1500, vary: {truth.design: [2, 3], sample_size: [50, 500]}}");
        var outcome = await InProcess.RunAsync(_scratch, command.Split(' '));
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    // The guard acts before any socket is opened.
    [Theory]
    [InlineData("--role worker --bind 0.0.0.0 --join 127.0.0.1:20001", "accept the risk with --insecure")]
    [InlineData("--role worker --host node.invalid --join 127.0.0.1:20001", "accept the risk with --insecure")]
    [InlineData("--role worker --bind 0.0.0.0 --join 127.0.0.1:20001 --http-port 20002 --tls-cert s/tls.crt --tls-key s/tls.key --tls-ca s/ca.crt",
        "and a token")]
    [InlineData("--role worker --join 127.0.0.1:20001 --memory 512m", "--memory: expected 256Mi or more")]
    [InlineData("--role worker --join 127.0.0.1:20001 --tls-cert s/tls.crt", "TLS needs all three")]
    [InlineData("--role worker --join 127.0.0.1:20001 --tls-cert s/tls.crt --tls-key s/token --tls-ca s/ca.crt", "Cannot read s/tls.crt with the key")]
    [InlineData("--role worker --join 127.0.0.1:20001 --token-file hunter2", "Cannot read the file that --token-file names")]
    [InlineData("--role coordinator --join 127.0.0.1:20000 127.0.0.1:20001", "run one coordinator or three")]
    [InlineData("--role coordinator --join 127.0.0.1:20000 127.0.0.1:20001 127.0.0.1:20002", "need one PostgreSQL database")]
    [InlineData("--role coordinator --join 127.0.0.1:20000 --store Host=127.0.0.1;Pasword=hunter2", "--store: expected a file")]
    [InlineData("--role coordinator --join 127.0.0.1:20000 --store postgresql:/clest:hunter2@127.0.0.1/clest", "--store: expected a file")]
    [InlineData("--role coordinator --join 127.0.0.1:20000 --store postgresql://localhost:1/hunter2@127.0.0.1/clest", "--store: expected a file")]
    [InlineData("--role coordinator --join 127.0.0.1:20000 --store host=127.0.0.1\tpassword=hunter2", "--store: expected a file")]
    [InlineData("--role coordinator --join 127.0.0.1:20000 --store postgresql://clest:hunter2@127.0.0.1:99999/clest", "--store: expected a file")]
    [InlineData("--role coordinator --join 127.0.0.1:20000 --store s", "That is a folder")]
    public async Task An_unsafe_node_does_not_start(string options, string message)
    {
        ClusterSecrets.Write(_scratch["s"], []);
        var outcome = await InProcess.RunAsync(_scratch, ["node", "--port", "20000", .. options.Split(' ')]);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
        Assert.DoesNotContain("hunter2", outcome.Error);
    }
}
