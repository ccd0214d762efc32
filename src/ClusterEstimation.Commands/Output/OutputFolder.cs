using System.Security.Cryptography;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Commands.Output;

/// <summary>
/// A folder of results. It lists the files that it wrote, with their hashes, and replaces no others: not a stranger's, and not
/// one of its own that the user has since edited.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    public const string ResultFile = "result.json";
    public const string RunFile = "run.json";
    public const string ReplicationsFile = "replications.bin";
    public const string LayoutName = "layout.json";

    /// <summary>What a run leaves, from which all else is made.</summary>
    private static readonly string[] Records = [ResultFile, RunFile, ReplicationsFile];

    private readonly HashSet<OutputFile> _received = [];
    private FileStream? _lock;

    private OutputFolder(string path) => Location = path;

    public string Location { get; }

    /// <summary>Whether a result comes with its tables, figures and report.</summary>
    public bool WantsReport { get; private init; } = true;

    /// <summary>Where an unfinished local run keeps its job and checkpoint.</summary>
    public string StatePath => Path.Combine(PrivatePath, "state");

    /// <summary>Where a finished local campaign keeps each design's own result, for a later one to use.</summary>
    public string DesignsPath => Path.Combine(PrivatePath, "designs");

    /// <summary>Holds the lock, the list of our files, and files that are still being written.</summary>
    private string PrivatePath => Path.Combine(Location, ".clest");

    private string ListPath => Path.Combine(PrivatePath, "files");

    /// <summary>Finds out now, not after hours of work, whether a result can be written here, and keeps other runs out.</summary>
    public static OutputFolder Open(string path, bool wantsReport = true) =>
        Open(new(path) { WantsReport = wantsReport }, [.. Records, ReportFiles.Report]);

    /// <summary>A folder for the report of the result in <paramref name="source"/>. It must not hold another.</summary>
    public static OutputFolder OpenForReport(string path, string source)
    {
        var (own, other) = (Path.Combine(path, ResultFile), Path.Combine(source, ResultFile));
        return Path.GetFullPath(own) != Path.GetFullPath(other) && File.Exists(own) && Hash(own) != Hash(other)
            ? throw new InputException($"{path} holds another result. Choose another folder with --out.")
            : Open(new OutputFolder(path), [ReportFiles.Report]);
    }

    private static OutputFolder Open(OutputFolder folder, string[] toWrite)
    {
        folder.Guarded(() =>
        {
            if (File.Exists(folder.Location))
                throw new IOException("it is a file, not a folder.");

            // With no new report to take its place, an edited part of the old one would pass for that of the new result.
            var list = folder.ReadList();
            folder.RefuseToReplaceOthers(folder.WantsReport ? toWrite : toWrite.Union(list.Select(entry => entry.Name)), list);
            Directory.CreateDirectory(folder.PrivatePath);
            folder._lock = FileLock.Take(
                Path.Combine(folder.PrivatePath, "lock"), "another clest is using it. Wait for that one, or choose another folder with --out.");
        });
        return folder;
    }

    /// <summary>Removes our files from a folder, and the folder if it has no others.</summary>
    public static void Clear(string path)
    {
        var folder = new OutputFolder(path);
        if (!File.Exists(folder.ListPath))
            return;
        folder.Guarded(() =>
        {
            var list = folder.ReadList();
            foreach (var entry in list.Where(entry => folder.IsOurs(entry.Name, list)))
                File.Delete(folder.InFolder(entry.Name));
            if (Directory.GetFileSystemEntries(path).Length == 1 && !Directory.Exists(folder.StatePath))
                Directory.Delete(path, recursive: true);
        });
    }

    /// <summary>The replications of the study whose result is in a folder; null if there are none.</summary>
    /// <exception cref="InvalidDataException">They are damaged.</exception>
    public static ReplicationArchive? ReadReplications(string folder)
    {
        var path = Path.Combine(folder, ReplicationsFile);
        try
        {
            return File.Exists(path) ? ReplicationArchive.Open(() => File.OpenRead(path)) : null;
        }
        catch (Exception error) when (error is not InvalidDataException && FileProblem.Describe(error, path) is { } problem)
        {
            throw new InputException($"Cannot read {path}: {problem}");
        }
    }

    /// <summary>The result here, if it is of this very study, from a build that computes the same numbers, and unedited.</summary>
    public Result? FinishedStudy(Job job)
    {
        Result? result = null;
        Guarded(() =>
        {
            var list = ReadList();
            if (IsOurs(ResultFile, list) && IsOurs(ReplicationsFile, list) && ReadReplications(Location) is { } archive
                && archive.JobDigest == job.Digest && archive.Fingerprint == Fingerprints.Of(job.Method))
                result = ResultReader.Read(File.ReadAllBytes(InFolder(ResultFile))).Result;
        });
        return result;
    }

    public void DiscardState() => Guarded(() =>
    {
        if (Directory.Exists(StatePath))
            Directory.Delete(StatePath, recursive: true);
    });

    /// <summary>Takes in a file that is too large to hold, for <see cref="Replace"/> to move into place.</summary>
    /// <param name="name">What it will be called.</param>
    /// <param name="download">Writes it to the stream that it opens, and may do so again.</param>
    public Task<OutputFile> ReceiveAsync(string name, Func<Func<Stream>, Task> download) => GuardedAsync(async () =>
    {
        await using (var file = File.Create(Staged(name)))
        {
            await download(() =>
            {
                file.SetLength(0);
                return file;
            });
            file.Flush(flushToDisk: true);
        }

        var received = new OutputFile(name, _ => { });
        _received.Add(received);
        return received;
    });

    public void Dispose() => _lock?.Dispose();

    /// <summary>
    /// Writes every file in full before moving any into place. The last is removed first and moved last, so while it exists,
    /// all the others belong to it.
    /// </summary>
    public void Replace(IReadOnlyList<OutputFile> files) => Swap(files, kept: []);

    /// <summary>The same for what is made from a result. The result itself stays.</summary>
    public void ReplaceReport(IReadOnlyList<OutputFile> files) => Swap(files, kept: Records);

    /// <summary>Turns a failure of the file system into a message.</summary>
    public void Guarded(Action act)
    {
        try
        {
            act();
        }
        catch (Exception error) when (FileProblem.Describe(error, "") is { } problem)
        {
            throw new InputException($"Cannot write to {Location}: {problem}");
        }
    }

    public async Task<T> GuardedAsync<T>(Func<Task<T>> act)
    {
        try
        {
            return await act();
        }
        catch (Exception error) when (FileProblem.Describe(error, "") is { } problem)
        {
            throw new InputException($"Cannot write to {Location}: {problem}");
        }
    }

    private static string Hash(string path)
    {
        using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(file));
    }

    private void Swap(IReadOnlyList<OutputFile> files, string[] kept) => Guarded(() =>
    {
        var old = ReadList();
        RefuseToReplaceOthers(files.Select(file => file.Name), old);
        List<Entry> fresh = [.. files.Select(Stage), .. old.Where(entry => kept.Contains(entry.Name))];

        WriteList([.. old, .. fresh]);
        File.Delete(InFolder(files[^1].Name));
        foreach (var stale in old.Select(entry => entry.Name).Except(fresh.Select(entry => entry.Name)).Where(name => IsOurs(name, old)))
            File.Delete(InFolder(stale));
        foreach (var file in files)
            File.Move(Staged(file.Name), InFolder(file.Name), overwrite: true);
        WriteList(fresh);
    });

    private string InFolder(string name) => Path.Combine(Location, name);

    private string Staged(string name) => Path.Combine(PrivatePath, name + ".part");

    private Entry Stage(OutputFile output)
    {
        if (!_received.Contains(output))
        {
            using var file = File.Create(Staged(output.Name));
            output.Write(file);
            file.Flush(flushToDisk: true);
        }

        return new Entry(Hash(Staged(output.Name)), output.Name);
    }

    private bool IsOurs(string name, List<Entry> list) => File.Exists(InFolder(name)) && list.Contains(new Entry(Hash(InFolder(name)), name));

    private void RefuseToReplaceOthers(IEnumerable<string> names, List<Entry> list)
    {
        if (names.FirstOrDefault(name => Path.Exists(InFolder(name)) && !IsOurs(name, list)) is not { } other)
            return;
        var why = list.Exists(entry => entry.Name == other) ? "has been edited since clest wrote it" : "was not written by clest";
        throw new InputException($"{InFolder(other)} {why}, so it will not be replaced. Move it away, or choose another folder with --out.");
    }

    private List<Entry> ReadList() => !File.Exists(ListPath)
        ? []
        : [.. from line in File.ReadLines(ListPath)
              let parts = line.Split("  ", 2)
              where parts.Length == 2 && parts[1] == Path.GetFileName(parts[1])
              select new Entry(parts[0], parts[1])];

    private void WriteList(IEnumerable<Entry> entries)
    {
        Stage(OutputFile.OfText("files", string.Concat(entries.Select(entry => $"{entry.Sha256}  {entry.Name}\n"))));
        File.Move(Staged("files"), ListPath, overwrite: true);
    }

    private sealed record Entry(string Sha256, string Name);
}
