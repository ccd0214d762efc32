using System.Runtime.InteropServices;
using System.Text;
using ClusterEstimation.Jobs.Scripts;

namespace ClusterEstimation.Methods.Scripts.Interpreters;

/// <summary>A driver's answer: lists of numbers or of texts, by name.</summary>
internal sealed class Reply
{
    /// <exception cref="InvalidDataException">The bytes are no reply.</exception>
    public Reply(ReadOnlySpan<byte> bytes)
    {
        try
        {
            while (!bytes.IsEmpty)
                Lists[ReadText(ref bytes)] = ReadList(ref bytes);
        }
        catch (Exception error) when (error is ArgumentOutOfRangeException or IndexOutOfRangeException or OverflowException)
        {
            throw new InvalidDataException("The reply is malformed.");
        }
    }

    public OrderedDictionary<string, Array> Lists { get; } = [];

    public double[] Numbers(string name) => Lists.GetValueOrDefault(name) as double[] ?? [];

    public string[] Texts(string name) => Lists.GetValueOrDefault(name) as string[] ?? [];

    private static Array ReadList(ref ReadOnlySpan<byte> bytes)
    {
        var (type, count) = (bytes[0], MemoryMarshal.Read<int>(bytes[1..]));
        bytes = bytes[(1 + sizeof(int))..];
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, bytes.Length);
        if (type == ScriptValues.Numbers)
        {
            var numbers = MemoryMarshal.Cast<byte, double>(bytes)[..count].ToArray();
            bytes = bytes[(count * sizeof(double))..];
            return numbers;
        }

        var texts = new string[count];
        foreach (ref var text in texts.AsSpan())
            text = ReadText(ref bytes);
        return texts;
    }

    private static string ReadText(ref ReadOnlySpan<byte> bytes)
    {
        var text = bytes[..bytes.IndexOf((byte)0)];
        bytes = bytes[(text.Length + 1)..];
        return Encoding.UTF8.GetString(text);
    }
}
