using ClusterEstimation.Jobs;
using LinqToDB;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>The database that <c>--store</c> names. It may hold a password, so it prints only as <see cref="Description"/>.</summary>
internal sealed class StoreLocation
{
    private StoreLocation(string provider, string connection, string description) =>
        (Provider, ConnectionString, Description) = (provider, connection, description);

    public string Provider { get; }

    public string ConnectionString { get; }

    public string Description { get; }

    public bool IsPostgreSql => Provider == ProviderName.PostgreSQL15;

    /// <param name="text">A SQLite file, a <c>postgresql://</c> URL, or Npgsql's <c>Host=…;Database=…</c>.</param>
    public static StoreLocation Parse(string text)
    {
        // A connection that is mistyped must not pass for a file, host or database name, since those are logged.
        if (!text.AsSpan().ContainsAny('=', '@') && text.LastIndexOf(':') <= 1)
        {
            var path = Path.GetFullPath(text);
            return new(ProviderName.SQLiteMS, new SqliteConnectionStringBuilder { DataSource = path }.ConnectionString, $"SQLite at {path}");
        }

        try
        {
            var settings = text.StartsWith("postgres", StringComparison.Ordinal)
                ? PostgreSqlUrl.Parse(text)
                : new NpgsqlConnectionStringBuilder(text);

            // By default Npgsql looks for Kerberos, which container images lack, and says so on standard error in the midst of our log.
            if (!settings.ShouldSerialize("GSS Encryption Mode"))
                settings.GssEncryptionMode = GssEncryptionMode.Disable;
            if (!string.IsNullOrEmpty(settings.Host) && !$"{settings.Host}{settings.Database}".AsSpan().ContainsAny('=', '@', ' '))
                return new(ProviderName.PostgreSQL15, settings.ConnectionString, Describe(settings));
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The library's message may quote the password.
        }

        throw new InputException(
            "--store: expected a file whose path has no '=', '@' or ':'; postgresql://USER:PASSWORD@HOST/DATABASE, with the password " +
            "percent-encoded; or Host=…;Database=…;Username=…;Password=….");
    }

    /// <summary>Makes a SQLite file ready, and holds it against other coordinators until it is disposed.</summary>
    public IDisposable? Prepare() => IsPostgreSql ? null : SqliteFile.Prepare(this);

    public override string ToString() => Description;

    // Each of several hosts has its own port.
    private static string Describe(NpgsqlConnectionStringBuilder settings) =>
        $"PostgreSQL at {settings.Host}{(settings.Host!.Contains(',') ? "" : $":{settings.Port}")}/{settings.Database}";
}
