using System.Data.Common;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using Microsoft.Data.Sqlite;

namespace ClusterEstimation.Cluster.Storage;

internal static class SqliteFile
{
    // SQLite's write-ahead log needs shared memory, which network file systems do not give. They are too many to list.
    private static readonly string[] LocalFileSystems =
    [
        "ext2", "ext3", "ext4", "xfs", "btrfs", "zfs", "f2fs", "bcachefs", "tmpfs", "overlay", "overlayfs",
        "apfs", "hfs", "ntfs", "refs",
    ];

    /// <summary>
    /// Whether a coordinator has had the file, which its lock file shows, and now it is gone or has no bytes.
    /// </summary>
    public static bool WasEmptied(StoreLocation store)
    {
        var path = new SqliteConnectionStringBuilder(store.ConnectionString).DataSource;
        return new FileInfo(path) is { Exists: true, Length: 0 } || (!Path.Exists(path) && File.Exists($"{path}.lock"));
    }

    /// <summary>Creates the file if need be, and chooses its journal mode, which Akka's plugin would not.</summary>
    /// <returns>
    /// A lock that keeps a second coordinator, started on the same file by mistake, from touching it.
    /// </returns>
    public static IDisposable Prepare(StoreLocation store)
    {
        FileStream? held = null;
        try
        {
            using var connection = new SqliteConnection(store.ConnectionString);
            if (Directory.Exists(connection.DataSource))
                throw new IOException("That is a folder. Name a file in it.");
            var folder = Directory.CreateDirectory(Path.GetDirectoryName(connection.DataSource)!).FullName;
            held = FileLock.Take($"{connection.DataSource}.lock", "Another coordinator is using it.");

            var drive = new DriveInfo(folder);
            connection.Open();
            using var command = connection.CreateCommand();
            command.CommandText = $"PRAGMA journal_mode = {JournalModeOn(drive.DriveType, drive.DriveFormat)}";
            command.ExecuteNonQuery();
            return held;
        }
        catch (Exception error)
            when (error is DbException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            held?.Dispose();
            throw new InputException($"--store: cannot use {store.Description}. {error.Message}");
        }
    }

    public static string JournalModeOn(DriveType type, string fileSystem) =>
        type != DriveType.Network && LocalFileSystems.Contains(fileSystem, StringComparer.OrdinalIgnoreCase)
            ? "WAL"
            : "DELETE";
}
