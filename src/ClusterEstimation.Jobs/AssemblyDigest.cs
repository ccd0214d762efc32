using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;
using System.Text;

namespace ClusterEstimation.Jobs;

/// <summary>One assembly's part of the <see cref="CodeDigest"/>.</summary>
internal sealed class AssemblyDigest(PEReader image, IncrementalHash hash)
{
    private readonly MetadataReader _metadata = image.GetMetadataReader();

    public static string Of(string path)
    {
        using var image = new PEReader(File.OpenRead(path));
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var digest = new AssemblyDigest(image, hash);
        digest.AddMethods();
        digest.AddConstants();
        digest.AddReferences();
        digest.AddResources();
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private void Add(string text) => hash.AppendData(Encoding.UTF8.GetBytes(text + '\0'));

    private void Add(BlobHandle blob) => hash.AppendData(_metadata.GetBlobBytes(blob));

    private void Add(EntityHandle row) => hash.AppendData(BitConverter.GetBytes(MetadataTokens.GetToken(row)));

    private IEnumerable<int> RowsOf(TableIndex table) => Enumerable.Range(1, _metadata.GetTableRowCount(table));

    private void AddMethods()
    {
        foreach (var method in _metadata.MethodDefinitions.Select(_metadata.GetMethodDefinition))
        {
            Add(method.Signature);
            if (method.RelativeVirtualAddress == 0)
                continue;
            var body = image.GetMethodBody(method.RelativeVirtualAddress);
            hash.AppendData(body.GetILContent().AsSpan());
            foreach (var region in body.ExceptionRegions)
                Add(region.CatchType);
        }
    }

    private void AddConstants()
    {
        foreach (var field in _metadata.FieldDefinitions.Select(_metadata.GetFieldDefinition))
        {
            Add(field.Signature);
            if (field.GetRelativeVirtualAddress() is var address and not 0)
                hash.AppendData(image.GetSectionData(address).GetContent(0, SizeOf(field)).AsSpan());
        }

        foreach (var row in RowsOf(TableIndex.Constant))
            Add(_metadata.GetConstant(MetadataTokens.ConstantHandle(row)).Value);

        var firstText = _metadata.GetNextHandle(default(UserStringHandle));
        for (var text = firstText; !text.IsNil; text = _metadata.GetNextHandle(text))
            Add(_metadata.GetUserString(text));
    }

    /// <summary>Instructions name what they call by its row in one of these tables.</summary>
    private void AddReferences()
    {
        foreach (var member in _metadata.MemberReferences.Select(_metadata.GetMemberReference))
        {
            Add(member.Parent);
            Add(_metadata.GetString(member.Name));
            Add(member.Signature);
        }

        foreach (var row in RowsOf(TableIndex.MethodSpec))
        {
            var generic = _metadata.GetMethodSpecification(MetadataTokens.MethodSpecificationHandle(row));
            Add(generic.Method);
            Add(generic.Signature);
        }

        foreach (var row in RowsOf(TableIndex.TypeSpec))
            Add(_metadata.GetTypeSpecification(MetadataTokens.TypeSpecificationHandle(row)).Signature);
        foreach (var type in _metadata.TypeReferences.Select(_metadata.GetTypeReference))
            Add(_metadata.GetString(type.Name));
    }

    /// <summary>The built-in models are embedded files. A checkout on Windows may give them other line ends.</summary>
    private void AddResources()
    {
        var start = image.PEHeaders.CorHeader!.ResourcesDirectory.RelativeVirtualAddress;
        var embedded = _metadata.ManifestResources.Select(_metadata.GetManifestResource)
            .Where(resource => resource.Implementation.IsNil);
        foreach (var resource in embedded.OrderBy(file => _metadata.GetString(file.Name), StringComparer.Ordinal))
        {
            var reader = image.GetSectionData(start + (int)resource.Offset).GetReader();
            Add(
                Encoding.Latin1.GetString(reader.ReadBytes(reader.ReadInt32()))
                    .Replace("\r\n", "\n", StringComparison.Ordinal));
        }
    }

    /// <summary>
    /// The compiler stores a table of constants as a field: a number, or a structure of the table's size.
    /// </summary>
    private int SizeOf(FieldDefinition field)
    {
        var signature = _metadata.GetBlobReader(field.Signature);
        signature.ReadSignatureHeader();
        return signature.ReadSignatureTypeCode() switch
        {
            SignatureTypeCode.TypeHandle when signature.ReadTypeHandle() is { Kind: HandleKind.TypeDefinition } type =>
                _metadata.GetTypeDefinition((TypeDefinitionHandle)type).GetLayout().Size,
            SignatureTypeCode.Int64 => sizeof(long),
            SignatureTypeCode.Int32 => sizeof(int),
            SignatureTypeCode.Int16 => sizeof(short),
            _ => sizeof(byte),
        };
    }
}
