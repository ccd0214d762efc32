using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Text;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Security;
using Serilog.Core;

namespace ClusterEstimation.SystemTests.Cluster;

public class SecurityTests
{
    [Fact]
    public async Task Strangers_and_garbage_are_refused_and_the_node_keeps_serving()
    {
        using var cluster = await ProcessCluster.StartAsync(new() { Tls = true, Workers = 1 });
        var (scratch, nodePort, httpPort) = (cluster.Scratch, new Uri($"tcp://{cluster.Join}").Port, new Uri(cluster.Urls[0]).Port);
        (await scratch.RunAsync("secrets", "foreign")).Succeeded();

        // The foreign worker trusts both authorities, so it is the coordinator that has to refuse.
        var both = scratch.Write("both.crt", File.ReadAllText(scratch["secrets/ca.crt"]) + File.ReadAllText(scratch["foreign/ca.crt"]));
        cluster.AddWorker(new() { ["CLEST_TLS_CERT"] = scratch["foreign/tls.crt"], ["CLEST_TLS_KEY"] = scratch["foreign/tls.key"], ["CLEST_TLS_CA"] = both });
        cluster.AddWorker(new() { ["CLEST_TLS_CERT"] = "", ["CLEST_TLS_KEY"] = "", ["CLEST_TLS_CA"] = "" });
        await Wait.UntilAsync(() => cluster.Leader.Events("access.refused").Any(e => ((string)e["Cause"]).Contains("another authority")), cluster.Logs);

        foreach (var (variable, value, message) in new[]
        {
            ("CLEST_TOKEN_FILE", scratch["foreign/token"], "the token is missing or wrong"),
            ("CLEST_TOKEN_FILE", "", "the token is missing or wrong"),
            ("CLEST_TLS_CA", scratch["foreign/ca.crt"], "Give its authority with --tls-ca"),
        })
        {
            var refused = await cluster.RunAsync(["submit", Clest.Example], new() { [variable] = value });
            Assert.Equal(2, refused.ExitCode);
            Assert.Contains(message, refused.Error);
        }

        await AssertEveryRouteNeedsTheTokenAsync(cluster.Urls[0]);
        await SendGarbageAsync(nodePort, httpPort);
        await AssertNeedsCertificateAsync(nodePort, scratch["secrets/ca.crt"]);
        await AssertServesAsync(cluster);
        Assert.Equal(2, (await cluster.AskAsync("nodes")).AsArray().Count);
        Assert.Single((await cluster.AskAsync("jobs")).AsArray());

        var written = cluster.Logs() + string.Concat(Directory.GetFiles(scratch["out"]).Select(File.ReadAllText));
        Assert.All(["secrets/token", "foreign/token"], file => Assert.DoesNotContain(File.ReadAllText(scratch[file]).Trim(), written));
        Assert.DoesNotContain(File.ReadAllLines(scratch["secrets/tls.key"])[1], written);
    }

    [Fact]
    public async Task A_worker_takes_no_work_from_a_coordinator_of_another_authority()
    {
        using var scratch = new Scratch();
        Array.ForEach(["ours", "theirs"], folder => ClusterSecrets.Write(scratch[folder], []));

        // The coordinator trusts both authorities, so it is the worker that has to refuse.
        scratch.Write(
            "both.crt", File.ReadAllText(scratch["ours/ca.crt"]) + File.ReadAllText(scratch["theirs/ca.crt"]));
        var port = Ports.Free();
        Node Start(string options) =>
            new(
                [.. Child.Clest, "node", "--join", $"127.0.0.1:{port}", .. options.Split(' ')], new Dictionary<string,
                string>(), scratch.Root);
        using Node coordinator = Start(
            $"--role coordinator --port {port} --tls-cert theirs/tls.crt --tls-key theirs/tls.key --tls-ca both.crt"),
            worker = Start("--role worker --tls-cert ours/tls.crt --tls-key ours/tls.key --tls-ca ours/ca.crt");
        await Wait.UntilAsync(
            () => worker.Events("access.refused").Count + worker.Events("node.joined")
                .Count > 0, () => "It never dialled.");
        Assert.Empty(worker.Events("node.joined"));
    }

    [Fact]
    public async Task A_loopback_node_refuses_web_pages_files_and_garbage()
    {
        using var cluster = await ProcessCluster.StartAsync(new() { Workers = 1 });
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(cluster.Urls[0]) };
        async Task<(HttpStatusCode, string)> PostAsync(string body, string type = "application/json", string header = "Accept", string value = "*/*")
        {
            using var request = new HttpRequestMessage(
                HttpMethod.Post, "/v1/jobs")
            { Content = new StringContent(body, Encoding.UTF8, type), Headers = { { header, value } } };
            using var response = await http.SendAsync(request);
            return (response.StatusCode, await response.Content.ReadAsStringAsync());
        }

        const string Valid = """{"format": 1, "job": {"method": "bubbles.simulate"}, "data": {}}""";
        Assert.Equal(HttpStatusCode.Forbidden, (await PostAsync(Valid, header: "Origin", value: "https://page.example")).Item1);
        Assert.Equal(HttpStatusCode.Forbidden, (await PostAsync(Valid, header: "Sec-Fetch-Site", value: "cross-site")).Item1);
        Assert.Equal(HttpStatusCode.Forbidden, (await PostAsync(Valid, header: "Host", value: "rebound.example")).Item1);
        Assert.Equal(HttpStatusCode.UnsupportedMediaType, (await PostAsync(Valid, type: "text/plain")).Item1);
        foreach (var body in new[] { "", "{", new string('[', 100_000), """{"format": 1, "job": {"method": "nothing"}}""" })
            Assert.Equal(HttpStatusCode.BadRequest, (await PostAsync(body)).Item1);

        var (status, reason) = await PostAsync(
            $$$"""{"format": 1, "data": {}, "job": {"method": "bubbles.confidence-set", "data": {"file": "{{{Fixture.Path("bubbles-sample.csv")}}}"} }}""");
        Assert.Equal(HttpStatusCode.BadRequest, status);
        Assert.Contains("it lacks", reason);

        using (var oversized = new TcpClient("127.0.0.1", http.BaseAddress.Port))
        {
            oversized.GetStream().Write("POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: 300000000\r\n\r\n"u8);
            Assert.StartsWith("HTTP/1.1 413", await new StreamReader(oversized.GetStream()).ReadLineAsync());
        }

        Assert.Empty((await cluster.AskAsync("jobs")).AsArray());
        Assert.Equal(HttpStatusCode.Accepted, (await PostAsync(Valid)).Item1);
        await SendGarbageAsync(new Uri($"tcp://{cluster.Join}").Port, http.BaseAddress.Port);
        await AssertServesAsync(cluster);
    }

    [Fact]
    public async Task A_worker_with_another_fingerprint_gets_no_work()
    {
        using var cluster = await ProcessCluster.StartAsync(new() { Workers = 0 });
        var node = new NodeContext("odd", TestMethods.Catalogue, new NodeLog(Logger.None))
        {
            Fingerprint = "0-different",
            Build = (string)cluster.Events("node.started")[0]["Build"],
        };
        await using var odd = new Outsider(Member(cluster, NodeRole.Worker), node, new ActorJobService());
        await cluster.AwaitEventAsync("worker.refused");
        var id = (string)(await cluster.AskAsync("submit", cluster.Scratch.SlowJob(1)))["id"];
        Assert.Equal("queued", (string)(await cluster.AskAsync("status", id))["state"]);

        cluster.AddWorker();
        await AssertServesAsync(cluster);
        Assert.Equal(0, node.Counters.ComputeSeconds);
        Assert.Equal("0-different", (string)Assert.Single(cluster.Events("worker.refused"))["Fingerprint"]);
    }

    [Fact]
    public async Task Beyond_loopback_a_node_starts_with_insecure_but_a_client_keeps_its_token()
    {
        await using var network = await Needs.NetworkAsync(hosts: 1);
        using var cluster = await ProcessCluster.StartAsync(
            new() { Network = network, Workers = 0, Variables = new Dictionary<string, string> { ["CLEST_INSECURE"] = "true" } });
        Assert.Single(cluster.Events("node.insecure"));
        Assert.Empty((await cluster.AskAsync("jobs")).AsArray());
        Assert.Contains("unencrypted", (await cluster.RunAsync(["jobs"], new() { ["CLEST_INSECURE"] = "", ["CLEST_TOKEN"] = new string('x', 20) })).Error);
    }

    private static NodeOptions Member(ProcessCluster cluster, NodeRole role) =>
        new() { Role = role, Port = Ports.Free(), Join = [new DnsEndPoint("127.0.0.1", new Uri($"tcp://{cluster.Join}").Port)] };

    private static async Task AssertServesAsync(ProcessCluster cluster)
    {
        var job = cluster.Scratch.SlowJob(1);
        Assert.Equal(Undisturbed.Text(job), (await cluster.RunAsync(["submit", job, "--wait", "--json", "--out", "out"])).Succeeded().Output);
    }

    private static async Task AssertEveryRouteNeedsTheTokenAsync(string door)
    {
        using var http = Sockets.Http(null);
        string[] routes =
        [
            "POST /v1/jobs", "GET /v1/jobs", "GET /v1/nodes", "GET /v1/jobs/a", "GET /v1/jobs/a/result",
            "GET /v1/jobs/a/replications",
            "POST /v1/jobs/a/cancel", "DELETE /v1/jobs/a", "GET /metrics",
        ];
        foreach (var route in routes.Select(route => route.Split(' ')))
        {
            using var response =
                await http.SendAsync(new HttpRequestMessage(new HttpMethod(route[0]), door + route[1]));
            Assert.Equal(HttpStatusCode.Unauthorized, response.StatusCode);
        }
    }

    /// <summary>The server asks for a certificate, and hangs up on a peer that has none.</summary>
    private static async Task AssertNeedsCertificateAsync(int port, string authority)
    {
        using var socket = new TcpClient("127.0.0.1", port);
        using var tls = new SslStream(socket.GetStream());
        var read = 0;
        var error = await Record.ExceptionAsync(async () =>
        {
            await tls.AuthenticateAsClientAsync(new SslClientAuthenticationOptions
            {
                TargetHost = "localhost",
                CertificateChainPolicy = NodeCertificates.PolicyFor(NodeCertificates.LoadAuthorities(authority)),
            });
            read = await tls.ReadAsync(new byte[1]).AsTask().WaitAsync(TimeSpan.FromSeconds(10));
        });
        Assert.True(error is not TimeoutException && read == 0, "The connection was kept open.");
    }

    private static async Task SendGarbageAsync(params int[] ports)
    {
        var random = new Random(1);
        foreach (var port in ports)
        {
            for (var i = 0; i < 20; i++)
            {
                // Every other one has a true length in front, so that it gets past Akka's framing.
                var bytes = random.GetItems([.. Enumerable.Range(0, 256).Select(b => (byte)b)], random.Next(8, 3000));
                if (i % 2 == 0)
                    BitConverter.TryWriteBytes(bytes, bytes.Length - 4);
                using var socket = new TcpClient("127.0.0.1", port);
                await socket.GetStream().WriteAsync(bytes);
            }
        }
    }
}
