using Npgsql;

namespace ClusterEstimation.SystemTests.Cluster;

public class StoreTests
{
    [Fact]
    public async Task A_coordinator_says_why_it_cannot_open_its_store_and_leads_once_that_is_mended()
    {
        await using var server = await Needs.PostgreSqlAsync();
        async Task AdministerAsync(string sql)
        {
            await using var source = NpgsqlDataSource.Create(server.SocketConnection);
            await source.CreateCommand(sql).ExecuteNonQueryAsync();
        }

        await server.StopAsync();
        using var scratch = new Scratch();
        var (port, door) = (Ports.Free(), Ports.Free());

        // As a database service would hand it out, with a first host that is down.
        var url = $"postgresql://guest:{PostgreSql.Password}@127.0.0.1:{Ports.Free()},127.0.0.1:{server.Port}/jobs" +
            "?channel_binding=prefer&connect_timeout=10&application_name=clest&target_session_attrs=read-write";
        using var node = new Node(
            [.. Child.Clest, "node", "--role", "coordinator", "--port", $"{port}", "--join", $"127.0.0.1:{port}", "--http-port", $"{door}"],
            Survival.Using(url), scratch.Root);
        Task AwaitCauseAsync(string cause) => Wait.UntilAsync(
            () => node.Events("store.down")
                .Any(e => ((string)e["Cause"]).Contains(cause)), () => string.Join('\n', node.LogLines));

        await AwaitCauseAsync("Connection refused");
        await server.StartAsync();
        await AwaitCauseAsync("password authentication failed for user \"guest\"");
        await AdministerAsync($"CREATE ROLE guest LOGIN PASSWORD '{PostgreSql.Password}'");
        await AwaitCauseAsync("database \"jobs\" does not exist");
        await AdministerAsync("CREATE DATABASE jobs");
        await AwaitCauseAsync("needs the right to create tables");

        var refused = await scratch.RunAsync("submit", Clest.Example, "--cluster", $"http://127.0.0.1:{door}");
        Assert.Equal(3, refused.ExitCode);
        Assert.Contains("permission denied for schema public", refused.Error);

        await AdministerAsync("ALTER DATABASE jobs OWNER TO guest");
        await node.AwaitEventAsync("coordinator.elected");
        Assert.Single(node.Events("store.up"));
        Assert.DoesNotContain(PostgreSql.Password, string.Concat(node.LogLines));
    }
}
