using System.Net.Sockets;
using Npgsql;

namespace ClusterEstimation.Cluster.Storage;

internal static class PostgreSqlCheck
{
    private const int DefaultSecondsToConnect = 5;

    /// <summary>
    /// Why the journal could not be opened there just now, in the server's own words; null if it could.
    /// </summary>
    public static async Task<string?> ProblemAsync(StoreLocation store, CancellationToken cancellation)
    {
        var settings = new NpgsqlConnectionStringBuilder(store.ConnectionString);
        if (!settings.ShouldSerialize("Timeout"))
            settings.Timeout = DefaultSecondsToConnect;
        try
        {
            await using var source = NpgsqlDataSource.Create(settings);
            await using var connection = await source.OpenConnectionAsync(cancellation);

            // The journal runs CREATE TABLE IF NOT EXISTS at every start. This table is never committed.
            await using var trial = await connection.BeginTransactionAsync(cancellation);
            await using var create =
                new NpgsqlCommand($"CREATE TABLE clest_trial_{Guid.NewGuid():N} ()", connection, trial);
            await create.ExecuteNonQueryAsync(cancellation);
            return null;
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            return $"{store.Description} cannot be opened: {Explain(error)}";
        }
    }

    private static string Explain(Exception error) => error switch
    {
        PostgresException { SqlState: PostgresErrorCodes.InsufficientPrivilege } refusal =>
            $"{refusal.MessageText}. Its user needs the right to create tables",
        PostgresException refusal => refusal.MessageText,
        { InnerException: AggregateException ofHosts } =>
            string.Join("; ", ofHosts.InnerExceptions.Select(Explain).Distinct()),
        { InnerException: TimeoutException } => "the server does not answer",
        { InnerException: SocketException cause } => cause.Message,
        _ => error.GetBaseException().Message.TrimEnd('.'),
    };
}
