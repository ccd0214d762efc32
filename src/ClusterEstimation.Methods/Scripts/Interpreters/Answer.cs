using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Methods.Scripts.Interpreters;

/// <summary>What one number of an answer is: a field, such as <c>se</c>, of a name, such as <c>ols/beta</c>.</summary>
internal readonly record struct Label(string Name, string Field);

/// <summary>What one call gave.</summary>
/// <param name="Labels">One for each number. Answers of one batch that have the same labels share the array.</param>
/// <param name="Numbers">None if it failed.</param>
/// <param name="Trouble">Why it failed, or its first warning.</param>
internal sealed record Answer(Label[] Labels, double[] Numbers, Cause? Trouble)
{
    public bool HasFailed => Trouble?.Consequence == Consequence.NumbersLost;

    /// <summary>The whole reply, where details were asked for.</summary>
    public Reply? Details { get; init; }

    public static Answer Failure(Cause cause) => new([], [], cause);

    /// <summary>Those of a batch, up to any that ran out of memory.</summary>
    /// <exception cref="MishapException">The reply makes no sense.</exception>
    public static (List<Answer> Answers, bool RanOutOfMemory) AllIn(Reply reply, string script)
    {
        var shapes = Array.ConvertAll(reply.Texts("shapes"), shape => Array.ConvertAll(
            shape.Split('\u001E', StringSplitOptions.RemoveEmptyEntries),
            label => label.Split('\u001F', 2) is [var name, var field] ? new Label(name, field) : new Label(label, "")));
        var (numbers, next, answers) = (reply.Numbers("numbers"), 0, new List<Answer>());
        foreach (var (shape, trouble) in reply.Numbers("shape_of").Zip(reply.Texts("troubles")))
        {
            if (trouble == "M")
                return (answers, true);
            var labels = shapes.ElementAtOrDefault((int)shape) ?? [];
            if (next + labels.Length > numbers.Length)
                throw new MishapException(Mishap.Crash);
            answers.Add(new(labels, numbers[next..(next += labels.Length)], trouble == "" ? null : Troubles.Of(trouble, script)));
        }

        return answers.Count > 0 ? (answers, false) : throw new MishapException(Mishap.Crash);
    }

    public bool IsSameAs(Answer other) =>
        Labels.SequenceEqual(other.Labels) && Numbers.SequenceEqual(other.Numbers) && HasFailed == other.HasFailed;
}
