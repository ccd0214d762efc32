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
    private const char AfterKind = '\u001F';

    public Cause(string words, Consequence consequence)
    {
        Consequence = consequence;
        Kind = Text = consequence == Consequence.EstimatesKept ? words + KeptMark : words;
    }

    public static Cause Unexplained { get; } = new("a number was not finite", Consequence.NumbersLost);

    public Consequence Consequence { get; }

    /// <summary>As results show it.</summary>
    public string Text { get; }

    /// <summary>Causes of one kind are counted together, under the text of the first. By default it is the text.</summary>
    public string Kind { get; init; }

    /// <summary>Format 1 stores the text alone, which is empty for no cause. A kind of its own goes before that.</summary>
    public static void Write(Cause? cause, BinaryWriter writer) =>
        writer.Write(cause is null ? "" : cause.Kind == cause.Text ? cause.Text : $"{cause.Kind}{AfterKind}{cause.Text}");

    public static Cause? Read(BinaryReader reader) => reader.ReadString().Split(AfterKind, 2) switch
    {
        [var kind, var text] => Of(text) with { Kind = kind },
        [[_, ..] text] => Of(text),
        _ => null,
    };

    private static Cause Of(string text) => text.EndsWith(KeptMark, StringComparison.Ordinal)
        ? new(text[..^KeptMark.Length], Consequence.EstimatesKept)
        : new(text, Consequence.NumbersLost);
}
