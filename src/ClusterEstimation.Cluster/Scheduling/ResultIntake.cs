using static ClusterEstimation.Cluster.Scheduling.Instruction;
using static ClusterEstimation.Cluster.Scheduling.SchedulerEvent;

namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>
/// Acts on the <see cref="Auditor"/>'s verdicts: a result is merged, held for a check, or undone with its worker.
/// </summary>
internal sealed class ResultIntake(LeaseBook book, SchedulerOptions options)
{
    private readonly Auditor _auditor = new(options, isUnfinished: book.Stages.ContainsKey);

    /// <summary>Offers a worker's new unit to a second worker too, if its turn for a check has come.</summary>
    public void Sample(WorkerState worker, OpenUnit open)
    {
        open.IsSampled = _auditor.Samples(worker.Standing, hasOthers: book.Workers.Count > 1);
        if (open.IsSampled)
            open.Stage.Retry(open);
    }

    /// <returns>Null for a result that is no longer wanted, or a repeat.</returns>
    public Verdict? Take(WorkerState worker, UnitFinished finished)
    {
        if (book.Find(finished.Unit) is not { } open)
            return null;
        if (worker.Leases.TryGetValue(open.Unit, out var own))
            worker.Release(own);
        if (open.IsAnsweredBy(worker.Id))
            return null;
        if (open.Answers.Count == 0)
        {
            open.Stage.Sizer.Observe(open.Unit.Count, finished.Seconds, finished.Partial.Length);
            book.Instructions.Add(new NoteFinished(open.Unit, finished.Seconds));
        }

        var answer = new Answer(worker.Standing, finished.Partial);
        var verdict = _auditor.Weigh(open, answer, hasOthers: book.Workers.Count > 1, book.Instructions);
        switch (verdict)
        {
            case Verdict.Unchecked:
                Complete(open, answer.Partial, trusted: answer.From);
                break;
            case Verdict.Recompute:
                open.Stage.AwaitCheck(open, answer);
                break;
            case Verdict.Agreed agreed:
                CompleteChecked(open, answer.Partial, agreed.Wrong);
                break;
            default:
                GiveUpOn(open, [.. open.Answers, answer]);
                break;
        }

        return verdict;
    }

    public void Settle(UnitRefereed refereed)
    {
        if (book.Find(refereed.Unit) is not { Answers.Count: > 1 } disputed)
            return;
        var partial = refereed.Partial;
        var verdict = partial is null ? null : _auditor.Compare(disputed, partial, from: null, book.Instructions);
        if (verdict is Verdict.Agreed agreed)
            CompleteChecked(disputed, partial!, agreed.Wrong);
        else
            GiveUpOn(disputed, disputed.Answers);
    }

    /// <summary>
    /// The last worker's result is taken on trust, and a dispute between the last two goes to the coordinator.
    /// </summary>
    public void EndChecksThatNoWorkerCanMake()
    {
        if (book.Workers.Count is not (1 or 2))
            return;
        var checks = book.Stages.Values.SelectMany(stage => stage.InCheck);
        foreach (var open in checks.Where(open => book.Workers.Keys.All(open.IsAnsweredBy)).ToList())
        {
            if (open.Answers is [var only])
            {
                Complete(open, only.Partial, trusted: only.From);
            }
            else if (!open.HasReferee)
            {
                open.HasReferee = true;
                book.Instructions.Add(new Referee(open.Unit));
            }
        }
    }

    private void Complete(OpenUnit open, byte[] partial, Standing? trusted)
    {
        book.RevokeLeases(open);
        open.Stage.Accept(open, partial, trusted, book.Instructions);
    }

    // The wrong worker's later results are withdrawn first, as this unit is all that keeps them from being merged.
    private void CompleteChecked(OpenUnit open, byte[] partial, Standing? wrong)
    {
        book.RevokeLeases(open);
        if (wrong is not null)
            SetAside(wrong);
        Complete(open, partial, trusted: null);
    }

    private void SetAside(Standing wrong)
    {
        foreach (var stage in book.Stages.Values)
            stage.Withdraw(wrong.Worker);
        if (book.Workers.TryGetValue(wrong.Worker, out var worker))
            book.Forget(worker, LossCause.SetAside);

        // A worker that has dialled again since its wrong result has a second standing.
        book.Instructions.Add(new SetAside(wrong.Worker, [.. wrong.Jobs.Union(worker?.Standing.Jobs ?? [])]));
    }

    private void GiveUpOn(OpenUnit disputed, List<Answer> answers)
    {
        book.Close(disputed.Unit.Job);
        book.Instructions.Add(new GiveUpOnDispute(disputed.Unit, answers.ConvertAll(answer => answer.From.Worker)));
    }
}
