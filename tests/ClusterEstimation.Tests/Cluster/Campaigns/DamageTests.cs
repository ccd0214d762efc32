using System.Text;
using ClusterEstimation.Cluster;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Tests.Cluster.Campaigns;

/// <summary>Each kind of stored value is damaged in turn, in a way and at a place that the seed chooses.</summary>
public class DamageTests
{
    private const int WaysOfDamage = 5;

    private readonly string _tag = $"t{Guid.NewGuid():N}";
    private readonly MortalStorage _storage = new();

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, WaysOfDamage)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task An_unfinished_job_computes_again_what_was_damaged_and_its_neighbour_is_unharmed(int seed)
    {
        // The last design stops in mid-stage, so there is a value of every kind.
        LocationStudy.Before[_tag] = (design, replication, cancellation) =>
            StreamingTests.Hold(design == 3 && replication == 1000, cancellation);
        var (job, other) = (Study(centre: 1), Study(centre: 2, seeds: "[1, 2]"));
        string id, otherId;
        await using (var first = new Bench(_storage, inStages: true))
        {
            await first.ResultAsync(otherId = await first.SubmitAsync(other));
            await first.AwaitAsync(id = await first.SubmitAsync(job), status => status.DesignsDone == 2);
            await first.PartialAsync(id);
        }

        LocationStudy.Before.TryRemove(_tag, out _);
        var (expected, replications, neighbour) =
            (Bench.Expected(job), job.Archive(job.RunInline()).Encode(), Bench.Expected(other));
        Assert.Equal(["checkpoint", "designs", "kept", "outline", "package", "pieces"], KindsOf(id));
        foreach (var (key, damaged) in Damaged(id, otherId, seed))
        {
            await using var bench = new Bench(damaged);
            var (ended, result) = (await bench.EndOfAsync(id), id);
            if (key.EndsWith("package", StringComparison.Ordinal))
            {
                Assert.Contains($"{key}, are damaged or missing", ended.Error);
                result = await bench.SubmitAsync(job);
            }

            Assert.Equal(expected, await bench.ResultAsync(result));
            Assert.Equal(replications, await bench.Jobs.ReplicationsAsync(result, default));
            Assert.Equal(neighbour, await bench.ResultAsync(otherId));
            Assert.All(bench.Log.Values("store.damaged", "Value"), named => Assert.Equal(key, named));
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task A_finished_job_gives_the_right_bytes_or_names_the_damage_and_extending_mends_it(int seed)
    {
        var job = Study(centre: 1);
        string id, otherId;
        await using (var first = new Bench(_storage))
        {
            await first.ResultAsync(otherId = await first.SubmitAsync(Study(centre: 2)));
            await first.ResultAsync(id = await first.SubmitAsync(job));
        }

        var (expected, replications) = (Bench.Expected(job), job.Archive(job.RunInline()).Encode());
        Assert.Equal(["checkpoint", "designs", "kept", "outline", "result"], KindsOf(id));
        foreach (var (key, damaged) in Damaged(id, otherId, seed))
        {
            await using var bench = new Bench(damaged);
            Assert.Equal(expected, await bench.ResultAsync(id));
            var source = id;
            if (key.Contains("kept", StringComparison.Ordinal) || key.EndsWith("outline", StringComparison.Ordinal))
            {
                var error = await Assert.ThrowsAsync<ClusterException>(() => bench.Jobs.ReplicationsAsync(id, default));
                Assert.Equal(ClusterProblem.Damaged, error.Problem);
                Assert.Contains(key, error.Message);
                Assert.Equal(expected, await bench.ResultAsync(source = await bench.SubmitAsync(job, extends: id)));
            }

            Assert.Equal(replications, await bench.Jobs.ReplicationsAsync(source, default));
        }
    }

    [Fact]
    public async Task A_job_that_has_lost_all_its_replications_can_still_be_extended()
    {
        var job = Study(centre: 1, seeds: "[1]");
        string id;
        await using (var first = new Bench(_storage))
            await first.ResultAsync(id = await first.SubmitAsync(job));

        var damaged = _storage.Values.Keys.Where(key => key.StartsWith($"{id}.kept", StringComparison.Ordinal))
            .Aggregate(_storage, (storage, key) => storage.With(key, [1]));
        await using var bench = new Bench(damaged);
        await Assert.ThrowsAsync<ClusterException>(() => bench.Jobs.ReplicationsAsync(id, default));
        Assert.Equal(Bench.Expected(job), await bench.ResultAsync(await bench.SubmitAsync(job, extends: id)));
    }

    [Fact]
    public async Task A_long_result_is_mended_in_the_middle_and_refused_if_its_designs_are_damaged_too()
    {
        var job = Written.Job("method: bubbles.simulate\nsample_size: 30000\nvary: {seed: [1, 2, 3]}");
        string id;
        await using (var first = new Bench(_storage))
            await first.ResultAsync(id = await first.SubmitAsync(job));

        var page = _storage.Values[$"{id}.result-1"];
        var damaged = _storage.With(
            $"{id}.result-1", Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(page).Replace("9", "8")));
        await using (var bench = new Bench(damaged))
        {
            Assert.Equal(Bench.Expected(job), await bench.ResultAsync(id));
            Assert.Equal([$"{id}.result-1"], bench.Log.Values("store.damaged", "Value"));
        }

        await using var worse = new Bench(damaged.With($"{id}.designs-0", [1]));
        Assert.Contains(
            "result-1 is damaged", (await Assert.ThrowsAsync<ClusterException>(() => worse.ResultAsync(id))).Message);
        Assert.True((await worse.EndOfAsync(id)).Damage is not null);
    }

    private List<string> KindsOf(string id) =>
        [.. _storage.Values.Keys.Where(key => key.StartsWith(id, StringComparison.Ordinal))
            .Select(key => key.Split('.', '-')[1]).Distinct().Order()];

    private IEnumerable<(string Key, MortalStorage Storage)> Damaged(string id, string otherId, int seed)
    {
        var (values, random) = (_storage.Values, new Random(seed));
        foreach (var (turn, kind) in KindsOf(id).Index())
        {
            var key = random.GetItems([.. values.Keys.Where(key =>
                key.StartsWith($"{id}.{kind}", StringComparison.Ordinal)).Order()], 1)[0];
            byte[] bytes = [.. values[key]];
            var place = random.Next(bytes.Length);
            switch ((seed + turn) % WaysOfDamage)
            {
                case 0:
                    bytes[place] ^= (byte)(1 << random.Next(8));
                    break;
                case 1:
                    bytes = bytes[..place];
                    break;
                case 2:
                    bytes[random.Next(4)] ^= (byte)random.Next(1, 256);
                    break;
                case 3:
                    bytes = values.GetValueOrDefault(key.Replace(id, otherId)) ?? values[$"{otherId}.checkpoint"];
                    break;
                default:
                    bytes = null;
                    break;
            }

            yield return (key, _storage.With(key, bytes));
        }
    }

    private Job Study(int centre, string seeds = "[1, 2, 3]") =>
        Written.Job(
            $"method: test.location\ntag: {_tag}\ncentre: {centre}\nreplications: 1500\nkeep: 1000\nvary: {{seed: " +
            $"{seeds}}}");
}
