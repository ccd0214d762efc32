using System.Security.Cryptography;
using System.Text;

namespace ClusterEstimation.Methods.Scripts.Interpreters;

/// <summary>All that an interpreter is started with. One that has been serves every design with the same key.</summary>
/// <param name="Language">That of the script.</param>
/// <param name="Files">The script first. With none, the interpreter only tells its versions.</param>
/// <param name="MemoryLimit">In MiB.</param>
internal sealed record ScriptProgram(Language Language, IReadOnlyList<ProgramFile> Files, int MemoryLimit)
{
    /// <summary>Those that the interpreter must have.</summary>
    public IReadOnlyDictionary<string, string> Versions { get; init; } = new Dictionary<string, string>();

    /// <summary>The seconds that one call may take.</summary>
    public double TimeLimit { get; init; }

    public string Key { get; } = Convert.ToHexString(SHA256.HashData(
        Encoding.UTF8.GetBytes($"{Language.Name} {MemoryLimit} {string.Join('\n', Files.Select(file => $"{file.Digest} {file.Name}"))}")));
}

/// <param name="Name">A path within the script's folder.</param>
/// <param name="Content">Its bytes.</param>
/// <param name="Digest">Their SHA-256.</param>
internal sealed record ProgramFile(string Name, byte[] Content, string Digest);
