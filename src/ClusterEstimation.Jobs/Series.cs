using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Jobs;

/// <summary>Finite numbers in time order. As a setting, it is what a job file's <c>data</c> block reads.</summary>
public sealed class Series
{
    private string? _digest;
    private string? _labelsDigest;

    /// <summary>Copies the numbers into a series.</summary>
    /// <param name="values">The observations, oldest first.</param>
    /// <param name="name">What to call the series in reports.</param>
    /// <param name="periods">A label for each observation, such as <c>1987-01</c>; without them, rows are numbered from 1.</param>
    /// <exception cref="InputException">A value is not finite, or the periods and values differ in number.</exception>
    public Series(IEnumerable<double> values, string name = "y", IEnumerable<string>? periods = null)
    {
        Values = [.. values];
        Name = name;
        Periods = periods is null ? [] : [.. periods];
        for (var i = 0; i < Values.Length; i++)
        {
            if (!double.IsFinite(Values[i]))
                throw new InputException($"Value {i + 1} of the series is {Values[i]}; every value must be a finite number.");
        }

        if (!Periods.IsEmpty && Periods.Length != Values.Length)
            throw new InputException($"The series has {Values.Length} values but {Periods.Length} periods.");
    }

    private Series(double[] values, string name, ImmutableArray<string> periods) =>
        (Values, Name, Periods) = (ImmutableCollectionsMarshal.AsImmutableArray(values), name, periods);

    /// <summary>The observations, oldest first.</summary>
    public ImmutableArray<double> Values { get; }

    /// <summary>What reports call the series.</summary>
    public string Name { get; }

    /// <summary>The label of each observation, or empty when there are none.</summary>
    public ImmutableArray<string> Periods { get; }

    /// <summary>Whether it is a column of a table, which unlike a user's series has NaN for a gap.</summary>
    internal bool IsTableColumn { get; private init; }

    /// <summary>In place of values, bytes that travel with a job as its data do: a script's file, or its table.</summary>
    internal byte[]? Attachment { get; private init; }

    /// <summary>Where its oldest observation stands in its file; 0 if it came from none.</summary>
    internal long FirstLine { get; init; }

    /// <summary>Whether <c>transform</c> made it. Only the client that read it knows.</summary>
    internal bool IsTransformed { get; init; }

    /// <summary>For a column of a panel, how to name a line of its file, and the line that each value is from.</summary>
    internal (string Line, int[] Lines)? Origin { get; init; }

    /// <summary>Signs in its file that the numbers are not what was meant. Every result from them repeats these as warnings.</summary>
    internal IReadOnlyList<string> Doubts { get; init; } = [];

    /// <summary>SHA-256 of the values as little-endian doubles, or of the attachment.</summary>
    internal string Digest => _digest ??= Convert.ToHexStringLower(SHA256.HashData(Attachment ?? MemoryMarshal.AsBytes(Values.AsSpan())));

    /// <summary>A digest of the text that results repeat from it.</summary>
    internal string LabelsDigest => _labelsDigest ??= Convert.ToHexStringLower(SHA256.HashData(Bytes.Of(WriteLabels)));

    /// <summary>It keeps the array.</summary>
    internal static Series TableColumn(double[] values, string name, IReadOnlyList<string> doubts) =>
        new(values, name, ImmutableArray<string>.Empty) { Doubts = doubts, IsTableColumn = true };

    internal static Series Attached(string name, byte[] bytes, IReadOnlyList<string> doubts) =>
        new(Array.Empty<double>(), name, ImmutableArray<string>.Empty) { Doubts = doubts, Attachment = bytes };

    /// <summary>Reads what <see cref="Encode"/> gave.</summary>
    internal static Series Decode(byte[] bytes)
    {
        using var reader = Bytes.Reader(bytes);
        var (name, periods, doubts) =
            (reader.ReadString(), reader.ReadList(reader.ReadString), reader.ReadList(reader.ReadString));
        var values = MemoryMarshal.Cast<byte, double>(reader.ReadBlock().AsSpan()).ToArray();
        var attachment = reader.BaseStream.Position < bytes.Length ? reader.ReadBlock() : null;
        return new Series(values, name, periods.ToImmutableArray()) { Doubts = doubts, Attachment = attachment };
    }

    /// <summary>All that a node needs of it.</summary>
    internal byte[] Encode() => Bytes.Of(writer =>
    {
        WriteLabels(writer);
        writer.WriteBlock(MemoryMarshal.AsBytes(Values.AsSpan()));
        if (Attachment is not null)
            writer.WriteBlock(Attachment);
    });

    private void WriteLabels(BinaryWriter writer)
    {
        writer.Write(Name);
        writer.WriteList(Periods, writer.Write);
        writer.WriteList(Doubts, writer.Write);
    }
}
