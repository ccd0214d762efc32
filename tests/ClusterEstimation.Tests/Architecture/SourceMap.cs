using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ClusterEstimation.Tests.Architecture;

/// <summary>
/// A file in one of our namespaces names another, or a type in it. Names leave out <c>ClusterEstimation.</c>
/// </summary>
internal sealed record Use(string File, string From, string To, string? Type);

/// <summary>
/// Who names whom in some C# files. Unlike compiled code, the source still shows a constant that is inlined.
/// </summary>
internal sealed class SourceMap
{
    private const string Product = "ClusterEstimation";

    private readonly List<(string Path, string Namespace, SyntaxNode Root)> _files = [];
    private readonly HashSet<string> _types = [];

    public SourceMap(IEnumerable<(string Path, string Text)> files)
    {
        foreach (var (path, text) in files)
        {
            var root = CSharpSyntaxTree.ParseText(text).GetRoot();
            var declared = root.ChildNodes().OfType<BaseNamespaceDeclarationSyntax>().SingleOrDefault();
            var name = declared?.Name.ToString() ?? NamespaceOfFolder(path);
            _files.Add((path, name, root));
            _types.UnionWith(declared?.Members.Select(member => $"{name}.{NameOf(member)}") ?? []);
        }

        Uses = [.. _files.SelectMany(file => UsesIn(file.Path, file.Namespace, file.Root)).Distinct()];
    }

    public static SourceMap OfProduct => field ??= new(
        from path in Directory.GetFiles(Repository.File("src"), "*.cs", SearchOption.AllDirectories)
        let relative = Path.GetRelativePath(Repository.File("src"), path).Replace('\\', '/')
        where relative.Split('/')[1] is not ("bin" or "obj")
        select (relative, File.ReadAllText(path)));

    public IReadOnlyList<Use> Uses { get; }

    public IEnumerable<string> Namespaces => _files.Select(file => Short(file.Namespace)).Distinct();

    public IEnumerable<string> FilesOutsideTheirNamespace =>
        _files.Where(file => file.Namespace != NamespaceOfFolder(file.Path)).Select(file => file.Path);

    private static string NamespaceOfFolder(string path) => string.Join('.', path.Split('/')[..^1]);

    private static string Short(string name) => name[(Product.Length + 1)..];

    private static string NameOf(MemberDeclarationSyntax member) => member switch
    {
        BaseTypeDeclarationSyntax type => type.Identifier.Text,
        _ => ((DelegateDeclarationSyntax)member).Identifier.Text,
    };

    /// <summary>The dotted name that starts with this word; empty if the word follows a dot itself.</summary>
    private static List<string> DottedName(SimpleNameSyntax first)
    {
        if (first.Identifier.GetPreviousToken().IsKind(SyntaxKind.DotToken))
            return [];
        List<string> words = [first.Identifier.Text];
        var token = first.GetLastToken().GetNextToken();
        for (; token.IsKind(SyntaxKind.DotToken); token = token.GetNextToken().GetNextToken())
            words.Add(token.GetNextToken().Text);
        return words;
    }

    private IEnumerable<Use> UsesIn(string path, string own, SyntaxNode root)
    {
        foreach (var directive in root.DescendantNodes().OfType<UsingDirectiveSyntax>())
        {
            var name = directive.NamespaceOrType.ToString();
            if (_files.Exists(file => file.Namespace == name))
                yield return new Use(path, Short(own), Short(name), Type: null);
        }

        // A type in an enclosing namespace, or reached from one by a dotted name, needs no directive.
        var ownWords = own.Split('.');
        foreach (var words in root.DescendantNodes().OfType<SimpleNameSyntax>().Select(DottedName))
        {
            var candidates =
                from depth in Enumerable.Range(0, ownWords.Length + 1).Reverse()
                from length in Enumerable.Range(1, words.Count)
                select (string[])[.. ownWords[..depth], .. words[..length]];
            if (candidates.FirstOrDefault(candidate => _types.Contains(string.Join('.', candidate))) is { } type)
                yield return new Use(path, Short(own), Short(string.Join('.', type[..^1])), type[^1]);
        }
    }
}
