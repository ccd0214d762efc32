using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;
using System.Text;

namespace ClusterEstimation.Jobs;

/// <summary>A digest of the code that some methods run. Unlike a version, it needs nobody to raise it.</summary>
/// <remarks>
/// It covers instructions, texts, tables of constants and the names that code calls, in the methods' assemblies and the
/// libraries that those use. It leaves out what differs between builds of one source: the folder, the commit and native code.
/// </remarks>
internal static class CodeDigest
{
    // .NET itself may have other patches on each node, and the fingerprint's self-test covers its arithmetic.
    // A program with methods of its own also uses the last four, which compute nothing on a worker.
    private static readonly string[] LeftOut =
    [
        "System", "Microsoft", "netstandard", "mscorlib",
        "ClusterEstimation.Cluster", "ClusterEstimation.Commands", "ClusterEstimation.Data", "ClusterEstimation.Reports",
    ];

    public static string Of(IEnumerable<Method> methods)
    {
        var assemblies = new SortedDictionary<string, Assembly>(StringComparer.Ordinal);
        foreach (var method in methods)
            Gather(method.GetType().Assembly, assemblies);

        // A program that is published as a single file has no assemblies to read.
        var parts = assemblies.Values.Select(one => one.Location == "" ? $"{one.ManifestModule.ModuleVersionId}" : OfFile(one.Location));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(parts))), 0, 8);
    }

    public static string OfFile(string path)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        AppendCode(hash, path);
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static void Gather(Assembly assembly, SortedDictionary<string, Assembly> found)
    {
        if (!found.TryAdd(assembly.GetName().Name!, assembly))
            return;
        foreach (var used in assembly.GetReferencedAssemblies())
        {
            var isLeftOut = LeftOut.Any(name => used.Name == name || used.Name!.StartsWith($"{name}.", StringComparison.Ordinal));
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

    private static void AppendCode(IncrementalHash hash, string path)
    {
        using var image = new PEReader(File.OpenRead(path));
        var metadata = image.GetMetadataReader();
        void AppendText(string text) => hash.AppendData(Encoding.UTF8.GetBytes(text + '\0'));

        foreach (var method in metadata.MethodDefinitions.Select(metadata.GetMethodDefinition))
        {
            if (method.RelativeVirtualAddress != 0)
                hash.AppendData(image.GetMethodBody(method.RelativeVirtualAddress).GetILContent().AsSpan());
        }

        foreach (var field in metadata.FieldDefinitions.Select(metadata.GetFieldDefinition))
        {
            if (field.GetRelativeVirtualAddress() is var address and not 0)
                hash.AppendData(image.GetSectionData(address).GetContent(0, SizeOf(field, metadata)).AsSpan());
        }

        foreach (var member in metadata.MemberReferences.Select(metadata.GetMemberReference))
            AppendText(metadata.GetString(member.Name));
        foreach (var type in metadata.TypeReferences.Select(metadata.GetTypeReference))
            AppendText(metadata.GetString(type.Name));
        for (var text = metadata.GetNextHandle(default(UserStringHandle)); !text.IsNil; text = metadata.GetNextHandle(text))
            AppendText(metadata.GetUserString(text));
    }

    /// <summary>The compiler stores a table of constants as a field: a number, or a structure of the table's size.</summary>
    private static int SizeOf(FieldDefinition field, MetadataReader metadata)
    {
        var signature = metadata.GetBlobReader(field.Signature);
        signature.ReadSignatureHeader();
        return signature.ReadSignatureTypeCode() switch
        {
            SignatureTypeCode.TypeHandle when signature.ReadTypeHandle() is { Kind: HandleKind.TypeDefinition } type =>
                metadata.GetTypeDefinition((TypeDefinitionHandle)type).GetLayout().Size,
            SignatureTypeCode.Int64 => sizeof(long),
            SignatureTypeCode.Int32 => sizeof(int),
            SignatureTypeCode.Int16 => sizeof(short),
            _ => sizeof(byte),
        };
    }
}
