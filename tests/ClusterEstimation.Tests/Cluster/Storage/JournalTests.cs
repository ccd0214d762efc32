using System.Text;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Storage;
using Microsoft.Data.Sqlite;
using static ClusterEstimation.Tests.Journals;

namespace ClusterEstimation.Tests.Cluster.Storage;

public sealed class JournalTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose()
    {
        SqliteConnection.ClearAllPools();
        _scratch.Dispose();
    }

    [Fact]
    public async Task Old_checkpoints_and_deleted_jobs_leave_the_database_and_a_long_ledger_reads_back()
    {
        await using var member = await JournalOnlyAsync(_scratch["store.db"]);
        var storage = new JournalStorage(member.System);
        var store = new JobStore(storage, Quiet);
        await store.ClaimAsync("only");
        await store.AcceptAsync(Job("a"), Package(new byte[100_000]));
        for (var i = 0; i < 20; i++)
            await store.SaveProgressAsync("a", Write("pieces-0", new byte[100_000]));
        Assert.InRange(StoredBytes(), 200_000, 310_000);

        // Only the result and the replications stay.
        await store.PutAsync("a", [new("result", new byte[100_000])]);
        await store.EndAsync(Job("a") with { State = JobState.Succeeded }, Write("kept-0", new byte[30_000]));
        await store.SaveProgressAsync("a", Write("pieces-0", new byte[100_000]));
        Assert.InRange(StoredBytes(), 130_000, 140_000);
        await store.DeleteAsync("a");
        Assert.InRange(StoredBytes(), 0, 10_000);

        for (var i = 0; i < 510; i++)
            await storage.RecordAsync(new LedgerEntry { Jobs = [Job($"{i}")] });
        Assert.Equal(510, (await new JobStore(new JournalStorage(member.System), Quiet).ClaimAsync("next")).Jobs.Length);
    }

    /// <summary>The fixtures stand for what users have stored, and must never be regenerated.</summary>
    [Theory]
    [InlineData("fixture", "Resumed from the checkpoint at block 7 of stage 2.")]
    [InlineData("another", "Started again from the beginning, as the checkpoint cannot be used: its numerics fingerprint is fixture")]
    public async Task A_journal_and_a_checkpoint_of_format_1_open_whole(string fingerprint, string resumption)
    {
        var expected = Undisturbed.Text(_scratch.Write("job.yaml", "method: test.three-stages"));
        var node = new NodeContext("test", TestMethods.Catalogue, Quiet) { Fingerprint = fingerprint };
        async Task AssertWholeAsync(IJobService jobs)
        {
            var resumed = await jobs.StatusAsync("unfinished", Child.Patience, default);
            Assert.StartsWith(resumption, resumed.Resumption);
            Assert.Equal(expected, Encoding.UTF8.GetString(await jobs.ResultAsync("unfinished", default)));
            Assert.Equal(File.ReadAllBytes(Fixture.Path("format-1/state/finished.result")), await jobs.ResultAsync("finished", default));
            Assert.Equal(["finished", "unfinished"], (await jobs.JobsAsync(default)).Select(job => job.Id).Order());
        }

        Directory.CreateDirectory(_scratch["state"]);
        foreach (var file in Directory.GetFiles(Fixture.Path("format-1/state")))
            File.Copy(file, _scratch[$"state/{Path.GetFileName(file)}"]);
        await using (var local = new LocalCluster(LocalCluster.CreateSystem(), node, new FolderStorage(_scratch["state"]), threads: 1))
            await AssertWholeAsync(local.Jobs);

        File.Copy(Fixture.Path("format-1/journal.db"), _scratch["journal.db"]);
        var (options, client) = (Coordinator(_scratch["journal.db"], peers: 0), new ActorJobService());
        await using var coordinator = await ClusterMember.StartAsync(options, node, client);
        await using var worker =
            new Outsider(options with { Role = NodeRole.Worker, Port = Ports.Free() }, node, new ActorJobService());
        await AssertWholeAsync(new PatientJobService(client, Child.Patience, _ => { }));
    }

    [Fact]
    public async Task Damage_to_any_one_entry_or_to_the_snapshot_is_logged_and_loses_no_job()
    {
        await using var member = await JournalOnlyAsync(_scratch["store.db"]);
        var store = new JobStore(new JournalStorage(member.System), Quiet);
        await store.ClaimAsync("first");
        foreach (var id in new[] { "running", "ended", "deleted" })
            await store.AcceptAsync(Job(id), Package([1]));
        await store.EndAsync(Job("ended") with { State = JobState.Failed });
        await store.DeleteAsync("deleted");
        JobStatus[] expected = [Job("running"), Job("ended") with { State = JobState.Failed }];

        var (random, entries) =
            (new Random(1), (long)Query("SELECT count(*) FROM journal WHERE persistence_id = 'ledger'"));
        async Task DamageAsync(string table, string column, string row)
        {
            var intact = (byte[])Query($"SELECT {column} FROM {table} WHERE {row}");
            byte[] damaged = [.. intact];
            damaged[random.Next(damaged.Length)] ^= (byte)(1 << random.Next(8));
            Query($"UPDATE {table} SET {column} = x'{Convert.ToHexString(damaged)}' WHERE {row}");
            var log = new RecordedLog();
            Assert.Equal(
                expected, (await new JobStore(new JournalStorage(member.System), log.Log).ClaimAsync("next")).Jobs);
            Assert.EndsWith("nothing is lost", Assert.Single(log.Values("store.damaged", "Cause")));
            Query($"UPDATE {table} SET {column} = x'{Convert.ToHexString(intact)}' WHERE {row}");
        }

        for (var entry = 1; entry <= entries; entry++)
        {
            Query("DELETE FROM snapshot");
            await DamageAsync("journal", "message", $"persistence_id = 'ledger' AND sequence_number = {entry}");
        }

        await DamageAsync("snapshot", "snapshot", "sequence_number = (SELECT min(sequence_number) FROM snapshot)");
    }

    [Fact]
    public async Task A_result_of_format_1_gains_a_checksum()
    {
        File.Copy(Fixture.Path("format-1/journal.db"), _scratch["store.db"]);
        await using var member = await JournalOnlyAsync(_scratch["store.db"]);
        var storage = new JournalStorage(member.System);
        var store = new JobStore(storage, Quiet);
        await store.ClaimAsync("upgraded");
        while (storage.Ledger.Unswept.Count > 0)
            await store.VerifyAsync();
        Assert.False(StoredValue.IsOfFormat1("result", await storage.GetAsync("finished.result")));
        Assert.Equal(File.ReadAllBytes(Fixture.Path("format-1/state/finished.result")),
            await store.LoadAsync("finished", "result"));
    }

    [Theory]
    [InlineData("never used", false)]
    [InlineData("in use", false)]
    [InlineData("cut to nothing", true)]
    [InlineData("removed", true)]
    public void An_emptied_store_is_told_from_a_new_one(string history, bool wasEmptied)
    {
        var store = StoreLocation.Parse(_scratch["store.db"]);
        if (history != "never used")
            store.Prepare().Dispose();
        SqliteConnection.ClearAllPools();
        if (history == "cut to nothing")
            File.WriteAllBytes(_scratch["store.db"], []);
        if (history == "removed")
            File.Delete(_scratch["store.db"]);
        Assert.Equal(wasEmptied, SqliteFile.WasEmptied(store));
    }

    [Fact]
    public void A_ledger_of_a_later_format_is_refused_and_not_misread() =>
        Assert.Contains("needs a newer version", Assert.Throws<InvalidDataException>(
            () => Ledger.Replay([Ledger.Encode(new LedgerEntry(Format: 3))])).Message);

    private long StoredBytes() => (long)(double)Query("SELECT total(length(message)) FROM journal");

    private object Query(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={_scratch["store.db"]}");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        return command.ExecuteScalar();
    }
}
