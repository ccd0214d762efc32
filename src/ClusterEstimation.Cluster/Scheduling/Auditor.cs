using static ClusterEstimation.Cluster.Scheduling.Instruction;

namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>Decides which results are computed again by another worker, and what follows when they differ.</summary>
/// <remarks>
/// A new worker's first result is checked, and its others wait for that trial. So nothing of its own is merged before
/// it is confirmed.
/// </remarks>
/// <param name="options">Has the share of results that are checked.</param>
/// <param name="book">Has the jobs that are unfinished, and the units that are in check.</param>
internal sealed class Auditor(SchedulerOptions options, LeaseBook book)
{
    /// <summary>Counts a new unit of a worker's, and says whether a second worker is to compute it too.</summary>
    /// <remarks>The two run at once, so that the check keeps later results waiting no longer than any unit does.</remarks>
    public bool Samples(Standing worker, bool hasOthers)
    {
        var isDue = hasOthers && worker.IsConfirmed && ++worker.UnitsSinceCheck >= options.CheckOneIn;
        if (isDue)
            worker.UnitsSinceCheck = 0;
        return isDue;
    }

    /// <summary>Takes a result for an open unit.</summary>
    /// <param name="open">The unit.</param>
    /// <param name="answer">The result.</param>
    /// <param name="hasOthers">Whether any other worker is connected.</param>
    /// <param name="notes">Receives what is to be logged and counted.</param>
    public Verdict Weigh(OpenUnit open, Answer answer, bool hasOthers, List<Instruction> notes)
    {
        if (open.Answers is [])
            return hasOthers ? WeighAlone(open, answer) : new Verdict.Unchecked();

        var verdict = Compare(open, answer.Partial, answer.From, notes);
        if (verdict is Verdict.Agreed)
            return verdict;

        // Until it is known which of them is wrong, neither is believed.
        answer.From.IsConfirmed = false;
        open.Answers.ForEach(earlier => earlier.From.IsConfirmed = false);
        if (open.Answers is not [var first])
            return verdict;
        notes.Add(new NoteMismatch(open.Unit, first.From.Worker, answer.From.Worker));
        return new Verdict.Recompute();
    }

    /// <summary>
    /// Holds a new result, a worker's or else the coordinator's, against a unit's earlier ones. Two that agree are
    /// right.
    /// </summary>
    public Verdict Compare(OpenUnit open, byte[] partial, Standing? from, List<Instruction> notes)
    {
        var agrees =
            open.Answers.ToLookup(answer => answer.Partial.AsSpan().SequenceEqual(partial), answer => answer.From);
        if (!agrees.Contains(true))
            return new Verdict.NoAgreement();

        List<Standing> right = from is null ? [.. agrees[true]] : [.. agrees[true], from];
        right.ForEach(Confirm);
        notes.Add(new NoteChecked(right.ConvertAll(worker => worker.Worker)));
        return new Verdict.Agreed(Wrong: agrees[false].FirstOrDefault());
    }

    /// <summary>Decides about a unit's first result, in a cluster that has other workers.</summary>
    public Verdict WeighAlone(OpenUnit open, Answer answer)
    {
        if (open.IsSampled)
            return new Verdict.Recompute();
        if (options.CheckOneIn is null || answer.From.IsConfirmed)
            return new Verdict.Unchecked();

        // A trial that takes much longer than this unit would hold it up for nothing.
        if (answer.From.Trial is { Answers: [var first, ..] } trial && book.InCheck.Contains(trial)
            && first.Seconds <= Math.Max(1, 2 * answer.Seconds))
        {
            return new Verdict.AwaitTrial();
        }

        answer.From.Trial = open;
        return new Verdict.Recompute();
    }

    private void Confirm(Standing worker)
    {
        (worker.IsConfirmed, worker.Trial) = (true, null);
        worker.Jobs.RemoveWhere(job => !book.Jobs.ContainsKey(job));
    }
}

internal abstract record Verdict
{
    /// <summary>The result is taken on trust.</summary>
    public sealed record Unchecked : Verdict;

    /// <summary>The result waits for another worker's.</summary>
    public sealed record Recompute : Verdict;

    /// <summary>The result waits until its worker is confirmed.</summary>
    public sealed record AwaitTrial : Verdict;

    /// <summary>The result is the same as an earlier one. A worker that gave another is wrong.</summary>
    public sealed record Agreed(Standing? Wrong) : Verdict;

    /// <summary>Every computation gave another result.</summary>
    public sealed record NoAgreement : Verdict;
}
