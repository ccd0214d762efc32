// Submits a job from C# through a client actor of its own. With a cluster running:
//   dotnet run --project examples/csharp-client -- 127.0.0.1:4053 examples/simulated-bubble.csv
using System.Globalization;
using System.Net;
using ClusterEstimation.Cluster;
using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.Bubbles;

if (args is not [var address, var file])
{
    Console.Error.WriteLine("Give the coordinator's HOST:PORT, and a CSV file whose second column is the series.");
    return 2;
}

var values = File.ReadLines(file).Skip(1).Select(line => double.Parse(line.Split(',')[1], CultureInfo.InvariantCulture));
var job = new BubbleConfidenceSet().CreateJob(new BubbleConfidenceSetSettings { Data = new Series(values), Draws = 999 });

var coordinator = new Uri($"tcp://{address}");
await using var client = new JobClient(new JobClientOptions { Coordinators = [new DnsEndPoint(coordinator.Host, coordinator.Port)] });
var status = await client.SubmitAsync(job);
Console.WriteLine($"Submitted as job {status.Id}.");

var result = await client.ResultAsync(status.Id);
Console.WriteLine($"A random walk has p = {result.Values["p_random_walk"]}");
return 0;
