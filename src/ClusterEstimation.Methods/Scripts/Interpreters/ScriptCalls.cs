using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Scripts;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Scripts.Interpreters;

/// <summary>What the script does in one call.</summary>
internal enum Call
{
    /// <summary>generate, and then analyse.</summary>
    Replicate,

    Criterion,

    /// <summary>statistic, on the data.</summary>
    Observe,

    /// <summary>generate, and then statistic.</summary>
    Draw,
}

/// <summary>A script with the parameters and data of one design.</summary>
/// <param name="program">The script.</param>
/// <param name="parameters">Its <c>p</c>.</param>
/// <param name="over">The parameters that each call sets for itself.</param>
/// <param name="data">A series, a whole table, or none.</param>
internal sealed class ScriptDesign(ScriptProgram program, JsonObject parameters, string[] over, Series? data)
{
    private readonly Lazy<byte[]> _request = new(() => Channel.Request(
        new() { ["op"] = "design", ["p"] = parameters.DeepClone(), ["over"] = new JsonArray([.. over.Select(name => JsonValue.Create(name))]) },
        ("data", writer => Write(writer, data))));

    public ScriptProgram Program => program;

    public byte[] Request => _request.Value;

    /// <summary>How many calls the next batch should have. It changes no number.</summary>
    public int BatchSize { get; set; } = 1;

    private static void Write(BinaryWriter writer, Series? data)
    {
        if (data is null)
            writer.WriteJson(null);
        else if (data.Attachment is { } table)
            writer.Write(table);
        else
            writer.WriteNumbers(data.Values.AsSpan());
    }
}

/// <summary>Numbered calls of one kind. Each has its own random numbers, so it matters not who makes it, or when.</summary>
/// <param name="Design">The script.</param>
/// <param name="Call">What each does.</param>
/// <param name="StreamOf">The stream that seeds a call's generators.</param>
/// <param name="PointOf">Its values of the parameters under <c>over</c>.</param>
internal sealed record ScriptCalls(ScriptDesign Design, Call Call, Func<long, RandomStream> StreamOf, Func<long, double[]> PointOf)
{
    /// <summary>Those that the script must define.</summary>
    public string[] Functions => Call switch
    {
        Call.Replicate => ["generate", "analyse"],
        Call.Criterion => ["criterion"],
        _ => ["generate", "statistic"],
    };

    /// <param name="first">The first call.</param>
    /// <param name="count">How many.</param>
    /// <param name="detailed">Whether the reply is to have the last one's sample, and the states of its generators.</param>
    public byte[] Request(long first, int count, bool detailed)
    {
        var width = Design.Program.Language.SeedWords;
        var (words, uniforms, points) = (new uint[count * width], new double[width], new List<double>());
        for (var i = 0; i < count; i++)
        {
            StreamOf(first + i).FillUniform(uniforms);
            for (var k = 0; k < width; k++)
                words[(i * width) + k] = (uint)(uniforms[k] * (1L << 32));
            points.AddRange(PointOf(first + i));
        }

        void WriteSeeds(BinaryWriter writer)
        {
            writer.WriteHead(ScriptValues.Words, words.Length);
            writer.Write(MemoryMarshal.AsBytes(words.AsSpan()));
        }

        return Channel.Request(
            new() { ["op"] = "run", ["call"] = ChoiceType.Word(Call), ["count"] = count, ["detailed"] = detailed },
            ("seeds", WriteSeeds), ("points", writer => writer.WriteNumbers(CollectionsMarshal.AsSpan(points))));
    }
}
