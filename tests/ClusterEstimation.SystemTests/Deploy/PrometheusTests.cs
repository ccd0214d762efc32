using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace ClusterEstimation.SystemTests.Deploy;

public class PrometheusTests
{
    /// <summary>
    /// The scrape is written as the Prometheus Operator writes it: the Secret's bytes as they are, and its labels.
    /// </summary>
    [Fact]
    public async Task Prometheus_scrapes_with_our_token_and_answers_KEDAs_query_with_the_backlog()
    {
        Needs.Programs("prometheus");
        var chart =
            (await Chart.HelmAsync(["template", "clest", Chart.Folder, "--namespace", "econ", .. Chart.Values("keda")]))
                .Succeeded();
        var query = JsonSerializer.Deserialize<string>(Regex.Match(chart.Output, "query: (.*)").Groups[1].Value);

        using var cluster = await ProcessCluster.StartAsync(new() { Tls = true, Workers = 0 });
        var (scratch, port) = (cluster.Scratch, Ports.Free());
        var settings = scratch.Write("prometheus.yaml", $$"""
            scrape_configs:
              - job_name: clest-coordinator
                scheme: https
                scrape_interval: 1s
                authorization: {credentials: {{JsonSerializer.Serialize(File.ReadAllText(scratch["secrets/token"]))}}}
                tls_config: {ca_file: '{{scratch["secrets/ca.crt"]}}'}
                static_configs:
                  - targets: ['{{new Uri(cluster.Urls[0]).Authority}}']
                    labels: {namespace: econ, service: clest-coordinator}
            """);
        using var prometheus =
            new Child(
                ["prometheus", $"--config.file={settings}", $"--web.listen-address=127.0.0.1:{port}"],
                folder: scratch.Root);
        await Wait.UntilAsync(
            () => prometheus.ErrorLines.Any(line => line.Contains("Server is ready")),
            () => string.Join('\n', prometheus.ErrorLines));

        using var http = Sockets.Http(null);
        Task AwaitBacklogAsync(Func<double, bool> holds) => Wait.UntilAsync(
            async () => JsonNode.Parse(
                await http.GetStringAsync($"http://127.0.0.1:{port}/api/v1/query?query={Uri.EscapeDataString(query)}"))
                ["data"]["result"].AsArray() is [var only] && holds((double)JsonNode.Parse((string)only["value"][1])),
            cluster.Logs);

        await AwaitBacklogAsync(seconds => seconds == 0);
        var id = (string)(await cluster.AskAsync("submit", scratch.SlowJob(threadSeconds: 3000)))["id"];
        await AwaitBacklogAsync(seconds => seconds == 1);

        // All three stages count, although only the first has begun.
        cluster.AddWorker();
        await AwaitBacklogAsync(seconds => seconds is > 2700 and < 6000);
        await cluster.AskAsync("cancel", id);
        await AwaitBacklogAsync(seconds => seconds == 0);
    }
}
