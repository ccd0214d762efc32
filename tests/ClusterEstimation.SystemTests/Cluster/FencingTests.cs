using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Storage;
using Microsoft.Data.Sqlite;
using static ClusterEstimation.Tests.Journals;

namespace ClusterEstimation.SystemTests.Cluster;

public sealed class FencingTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose()
    {
        SqliteConnection.ClearAllPools();
        _scratch.Dispose();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_deposed_coordinator_cannot_write(bool postgreSql)
    {
        await using var server = postgreSql ? await Needs.PostgreSqlAsync() : null;
        await using var member = await JournalOnlyAsync(server?.Url ?? _scratch["store.db"]);
        var (old, successor) = (new JobStore(new JournalStorage(member.System), Quiet), new JobStore(new JournalStorage(member.System), Quiet));
        await old.ClaimAsync("old");
        await old.AcceptAsync(Job("a"), Package([1]));
        await old.SaveProgressAsync("a", Write("pieces-0", [2]));
        using var stale = await JournalStream.OpenAsync(member.System, "ledger", read: false);
        Assert.Equal("old", (await successor.ClaimAsync("new")).FormerOwner);

        Func<Task>[] writes =
        [
            () => old.SaveProgressAsync("a", Write("pieces-0", [9])), () =>
                old.AcceptAsync(Job("b"), Package([9])), () => old.DeleteAsync("a"),
            () => old.EndAsync(Job("a") with { State = JobState.Succeeded }, Write("result", [9])),
        ];
        foreach (var write in writes)
            Assert.Contains("no longer leads", (await Assert.ThrowsAsync<ClusterException>(write)).Message);
        Assert.True(old.Deposed.IsCompleted);

        // A writer that passed its check just before the claim is stopped by the database.
        await Assert.ThrowsAnyAsync<System.Data.Common.DbException>(() => stale.AppendAsync(Ledger.Encode(new LedgerEntry { Deleted = "a" })));
        Assert.Equal([Job("a")], (await successor.ClaimAsync("new")).Jobs);
        Assert.Equal([2], await successor.LoadAsync("a", "pieces-0"));
        Assert.Null(await successor.LoadAsync("a", "result"));
    }
}
