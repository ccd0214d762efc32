using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using Npgsql;

namespace ClusterEstimation.Tests.Cluster.Storage;

public class StoreLocationTests
{
    [Theory]
    [InlineData("db:6543/jobs", "Port", "6543")]
    [InlineData("db/jobs", "Password", "p@ss/word")]
    [InlineData("[::1]:6543/jobs", "Host", "::1")]
    [InlineData("%2Fvar%2Frun/jobs", "Host", "/var/run")]
    [InlineData("/jobs?host=/var/run", "Host", "/var/run")]
    [InlineData("db/jobs?sslmode=verify-full&channel_binding=require", "Channel Binding", "Require")]
    [InlineData("db/jobs?sslmode=verify-ca", "SSL Mode", "VerifyCA")]
    [InlineData("db/jobs?sslrootcert=system", "SSL Mode", "VerifyFull")]
    [InlineData("db/jobs?connect_timeout=10", "Timeout", "10")]
    [InlineData("db/jobs?application_name=my%20study", "Application Name", "my study")]
    [InlineData("db/jobs?sslcert=/a.crt&sslkey=/a.key", "SSL Certificate", "/a.crt")]
    [InlineData("db/jobs?options=-c%20search_path%3Dclest", "Options", "-c search_path=clest")]
    [InlineData("db/jobs?Maximum+Pool+Size=7", "Maximum Pool Size", "7")]
    [InlineData("db/jobs?target_session_attrs=read-write", "Target Session Attributes", "")]
    [InlineData("one:1,two:2/jobs?target_session_attrs=read-write", "Target Session Attributes", "read-write")]
    [InlineData("one:1,two/jobs", "Target Session Attributes", "primary")]
    [InlineData("one:1,two/jobs", "Host", "one:1,two")]
    public void A_URL_is_read_as_libpq_reads_it(string rest, string setting, string expected)
    {
        var store = StoreLocation.Parse($"postgresql://clest:p%40ss%2Fword@{rest}");
        Assert.Equal(expected, $"{new NpgsqlConnectionStringBuilder(store.ConnectionString)[setting]}");
        Assert.DoesNotContain("word", store.Description);
    }

    [Theory]
    [InlineData("pgbouncer=true", "not supported: 'pgbouncer'")]
    [InlineData("sslmode=hunter2", "not valid: 'sslmode'")]
    [InlineData("connect_timeout=hunter2", "not valid: 'connect_timeout'")]
    [InlineData("password=a&hunter2=b", "not supported")]
    public void A_parameter_that_cannot_be_used_is_named_and_its_value_is_not(string query, string expected)
    {
        var error =
            Assert.Throws<InputException>(() => StoreLocation.Parse($"postgresql://clest:hunter2@db/jobs?{query}"));
        Assert.Contains(expected, error.Message);
        Assert.DoesNotContain("hunter2", error.Message);
    }

    [Theory]
    [InlineData(DriveType.Fixed, "ext4", "WAL")]
    [InlineData(DriveType.Fixed, "NTFS", "WAL")]
    [InlineData(DriveType.Network, "NTFS", "DELETE")]
    [InlineData(DriveType.Network, "nfs", "DELETE")]
    [InlineData(DriveType.Fixed, "lustre", "DELETE")]
    [InlineData(DriveType.Unknown, "beegfs", "DELETE")]
    public void SQLite_has_a_write_ahead_log_only_on_a_local_disk(DriveType type, string fileSystem, string mode) =>
        Assert.Equal(mode, SqliteFile.JournalModeOn(type, fileSystem));

    [Fact]
    public void A_SQLite_file_is_not_touched_without_its_lock()
    {
        using var scratch = new Scratch();
        using var held = FileLock.Take(scratch["jobs.db.lock"], "");
        Assert.Throws<InputException>(() => StoreLocation.Parse(scratch["jobs.db"]).Prepare());
        Assert.False(File.Exists(scratch["jobs.db"]));
    }
}
