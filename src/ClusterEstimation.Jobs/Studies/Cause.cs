namespace ClusterEstimation.Jobs.Studies;

/// <summary>What a <see cref="Cause"/> does to an estimator's numbers.</summary>
internal enum Consequence
{
    /// <summary>Some or all are missing.</summary>
    NumbersLost,

    /// <summary>The estimates stand and are summarised, but the user should know.</summary>
    EstimatesKept,
}

/// <summary>Why an estimator's replication is counted in the table of failures.</summary>
internal sealed record Cause
{
    private const string KeptMark = ", estimates kept";

    public Cause(string words, Consequence consequence)
    {
        Consequence = consequence;
        Text = consequence == Consequence.EstimatesKept ? words + KeptMark : words;
    }

    public static Cause Unexplained { get; } = new("a number was not finite", Consequence.NumbersLost);

    public Consequence Consequence { get; }

    /// <summary>As results show it.</summary>
    public string Text { get; }

    /// <summary>Format 1 stores the text alone, which is empty for no cause.</summary>
    public static void Write(Cause? cause, BinaryWriter writer) => writer.Write(cause?.Text ?? "");

    public static Cause? Read(BinaryReader reader) => reader.ReadString() switch
    {
        "" => null,
        var text when text.EndsWith(KeptMark, StringComparison.Ordinal) =>
            new(text[..^KeptMark.Length], Consequence.EstimatesKept),
        var text => new(text, Consequence.NumbersLost),
    };
}
