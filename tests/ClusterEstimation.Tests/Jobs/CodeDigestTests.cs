using System.Text;
using ClusterEstimation.Jobs;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace ClusterEstimation.Tests.Jobs;

public class CodeDigestTests
{
    private const string Model = "y = sigma * e\n";

    private const string Source = """
        [assembly: System.Reflection.AssemblyInformationalVersion("1.0+commit")]
        public static class Kernel
        {
            private static readonly double[] Table = [0.5, 0.25, 0.125];

            public static int Size() => System.Runtime.CompilerServices.Unsafe.SizeOf<float>();

            // A comment.
            public static string Run(double x) => "result " + ((1.75 * System.Math.Sin(x)) + Table[1]);
        }
        """;

    [Theory]
    [InlineData("1.75", "1.7500001", true)]
    [InlineData("0.125", "0.126", true)]
    [InlineData("Sin", "Cos", true)]
    [InlineData(") + Table", ") - Table", true)]
    [InlineData("result", "answer", true)]
    [InlineData("<float>", "<long>", true)]
    [InlineData("sigma * e", "sigma + e", true)]
    [InlineData("e\n", "e\r\n", false)]
    [InlineData("A comment.", "Another,\n // of two lines.", false)]
    [InlineData("+commit", "+another", false)]
    public void The_digest_changes_with_the_code_and_with_nothing_else(string before, string after, bool changes)
    {
        using var scratch = new Scratch();
        var digest = DigestOf(Source.Replace(before, after), Model.Replace(before, after), scratch["elsewhere"]);
        Assert.Equal(changes, digest != DigestOf(Source, Model, scratch["one"]));
    }

    private static string DigestOf(string source, string model, string path)
    {
        var compilation = CSharpCompilation.Create(
            "Kernels", [CSharpSyntaxTree.ParseText(source, path: $"{path}.cs", encoding: Encoding.UTF8)],
            [MetadataReference.CreateFromFile(typeof(object).Assembly.Location)], new(
                OutputKind.DynamicallyLinkedLibrary));
        var embedded = new ResourceDescription(
            "model.yaml", () => new MemoryStream(Encoding.UTF8.GetBytes(model)), isPublic: true);
        Assert.Empty(compilation.Emit($"{path}.dll", manifestResources: [embedded]).Diagnostics);
        return AssemblyDigest.Of($"{path}.dll");
    }
}
