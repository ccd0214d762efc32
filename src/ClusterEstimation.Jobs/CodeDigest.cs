using System.Reflection;
using System.Security.Cryptography;
using System.Text;

namespace ClusterEstimation.Jobs;

/// <summary>A digest of the code that some methods run. Unlike a version, it needs nobody to raise it.</summary>
/// <remarks>
/// It covers instructions, texts, constants, embedded files and what the code calls, in the methods' assemblies and the
/// libraries that those use. It leaves out what differs between builds of one source: the folder, the commit and native
/// code.
/// </remarks>
internal static class CodeDigest
{
    // .NET itself may have other patches on each node, and the fingerprint's self-test covers its arithmetic.
    // A program with methods of its own also uses the last four, which compute nothing on a worker.
    private static readonly string[] LeftOut =
    [
        "System", "Microsoft", "netstandard", "mscorlib",
        "ClusterEstimation.Cluster", "ClusterEstimation.Commands", "ClusterEstimation.Data",
        "ClusterEstimation.Reports",
    ];

    public static string Of(IEnumerable<Method> methods)
    {
        var assemblies = new SortedDictionary<string, Assembly>(StringComparer.Ordinal);
        foreach (var method in methods)
            Gather(method.GetType().Assembly, assemblies);

        // A program that is published as a single file has no assemblies to read.
        var parts = assemblies.Values.Select(
            one => one.Location == "" ? $"{one.ManifestModule.ModuleVersionId}" : AssemblyDigest.Of(one.Location));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(parts))), 0, 8);
    }

    private static void Gather(Assembly assembly, SortedDictionary<string, Assembly> found)
    {
        if (!found.TryAdd(assembly.GetName().Name!, assembly))
            return;
        foreach (var used in assembly.GetReferencedAssemblies())
        {
            var isLeftOut =
                LeftOut.Any(name => used.Name == name || used.Name!.StartsWith($"{name}.", StringComparison.Ordinal));
            if (!isLeftOut && TryLoad(used) is { } library)
                Gather(library, found);
        }
    }

    // A library may name an optional one that is not installed.
    private static Assembly? TryLoad(AssemblyName name)
    {
        try
        {
            return Assembly.Load(name);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }
}
