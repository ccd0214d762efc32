using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Scripts;

/// <summary>
/// Values as an interpreter reads them: a letter for the type, and then the contents. Base R has no JSON parser, and
/// binary numbers lose no digit.
/// </summary>
/// <remarks>Counts are 32-bit, numbers are little-endian, and each text is UTF-8 that ends with a zero byte.</remarks>
internal static class ScriptValues
{
    public const char Nothing = 'n', True = 't', False = 'f', Integer = 'i', Number = 'd', Text = 's';
    public const char Numbers = 'D', Texts = 'S', Words = 'W', List = 'L', Block = 'M', Frame = 'F';

    /// <summary>A frame's column that is not numbers: the word for its kind, its cells, and its levels.</summary>
    public const char Column = 'C';

    public static void WriteJson(this BinaryWriter writer, JsonNode? value)
    {
        switch (value?.GetValueKind())
        {
            case JsonValueKind.Object:
                writer.WriteHead(Block, value.AsObject().Count);
                foreach (var (name, inner) in value.AsObject())
                    writer.WriteName(name).WriteJson(inner);
                break;
            case JsonValueKind.Array:
                writer.WriteHead(List, value.AsArray().Count);
                foreach (var inner in value.AsArray())
                    writer.WriteJson(inner);
                break;
            case JsonValueKind.String:
                writer.Write((byte)Text);
                writer.WriteName(value.GetValue<string>());
                break;
            case JsonValueKind.Number:
                var digits = value.ToJsonString();
                writer.Write((byte)(digits.AsSpan().ContainsAny(".eE") ? Number : Integer));
                writer.Write(double.Parse(digits, CultureInfo.InvariantCulture));
                break;
            case var kind:
                writer.Write((byte)(kind == JsonValueKind.True ? True : kind == JsonValueKind.False ? False : Nothing));
                break;
        }
    }

    /// <summary>Begins a value of so many items. In a block or a frame, each has a name first.</summary>
    public static void WriteHead(this BinaryWriter writer, char type, int count)
    {
        writer.Write((byte)type);
        writer.Write(count);
    }

    public static BinaryWriter WriteName(this BinaryWriter writer, string text)
    {
        writer.Write(Encoding.UTF8.GetBytes(text.Replace('\0', ' ')));
        writer.Write((byte)0);
        return writer;
    }

    public static void WriteNumbers(this BinaryWriter writer, ReadOnlySpan<double> numbers)
    {
        writer.WriteHead(Numbers, numbers.Length);
        writer.Write(MemoryMarshal.AsBytes(numbers));
    }

    /// <summary>Begins a <see cref="Column"/>.</summary>
    public static void WriteKind(this BinaryWriter writer, string kind)
    {
        writer.WriteHead(Column, 3);
        writer.WriteJson(kind);
    }

    public static void WriteTexts(this BinaryWriter writer, IReadOnlyCollection<string> texts)
    {
        writer.WriteHead(Texts, texts.Count);
        foreach (var text in texts)
            writer.WriteName(text);
    }
}
