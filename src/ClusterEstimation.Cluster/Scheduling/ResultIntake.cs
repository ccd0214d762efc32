using static ClusterEstimation.Cluster.Scheduling.Instruction;
using static ClusterEstimation.Cluster.Scheduling.SchedulerEvent;

namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>
/// Acts on the <see cref="Auditor"/>'s verdicts: a result is merged, held for a check, or undone with its worker.
/// </summary>
internal sealed class ResultIntake(LeaseBook book, SchedulerOptions options)
{
    private readonly Auditor _auditor = new(options, book);

    /// <summary>Offers a worker's new unit to a second worker too, if its turn for a check has come.</summary>
    public void Sample(WorkerState worker, OpenUnit open)
    {
        open.IsSampled = _auditor.Samples(worker.Standing, CanBeChecked(open));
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

        var answer = new Answer(worker.Standing, finished.Partial, finished.Seconds);
        var verdict = _auditor.Weigh(open, answer, CanBeChecked(open), book.Instructions);
        Act(verdict, open, answer);
        return verdict;
    }

    public void Settle(UnitRefereed refereed)
    {
        if (book.Find(refereed.Unit) is not { Answers.Count: > 1 } disputed)
            return;
        var partial = refereed.Partial;
        var verdict = partial is null ? null : _auditor.Compare(disputed, partial, from: null, book.Instructions);
        if (verdict is Verdict.Agreed agreed)
            CompleteChecked(disputed, disputed.Answers.First(answer => answer.From != agreed.Wrong), agreed.Wrong);
        else
            GiveUpOn(disputed, disputed.Answers);
    }

    /// <summary>
    /// Lets through the results whose worker has passed its trial, or makes one the trial if that has lapsed.
    /// </summary>
    public void ReviewTrials()
    {
        foreach (var open in book.InCheck.Where(open => open.AwaitsTrial).ToList())
        {
            var answer = open.Answers[0];
            open.Answers.Clear();
            Act(_auditor.WeighAlone(open, answer), open, answer);
        }
    }

    /// <summary>
    /// The last worker's result is taken on trust, and a dispute between the last two goes to the coordinator.
    /// </summary>
    public void EndChecksThatNoWorkerCanMake()
    {
        if (book.Workers.Count is not (1 or 2))
            return;
        foreach (var open in book.InCheck.Where(open => book.Workers.Keys.All(open.IsAnsweredBy)).ToList())
        {
            if (open.Answers is [var only])
            {
                Complete(open, only, isChecked: false);
            }
            else if (!open.HasReferee)
            {
                open.HasReferee = true;
                book.Instructions.Add(new Referee(open.Unit));
            }
        }
    }

    private bool CanBeChecked(OpenUnit open) => book.Workers.Count > 1 && open.Stage.Job.IsAudited;

    private void Act(Verdict verdict, OpenUnit open, Answer answer)
    {
        open.AwaitsTrial = verdict is Verdict.AwaitTrial;
        switch (verdict)
        {
            case Verdict.Unchecked:
                Complete(open, answer, isChecked: false);
                break;
            case Verdict.Recompute or Verdict.AwaitTrial:
                open.Answers.Add(answer);
                book.InCheck.Add(open);
                if (!open.AwaitsTrial && open.Leases.Count == 0)
                    open.Stage.Retry(open);
                break;
            case Verdict.Agreed agreed:
                CompleteChecked(open, answer, agreed.Wrong);
                break;
            default:
                GiveUpOn(open, [.. open.Answers, answer]);
                break;
        }
    }

    private void Complete(OpenUnit open, Answer answer, bool isChecked)
    {
        book.NoteWasted(open.Unit.Job, open.Leases);
        book.Close(open);
        open.Stage.Accept(open, answer, isChecked, book.Instructions);
        if (open.Stage.IsMerged)
            open.Stage.Job.Remove(open.Stage);
    }

    // The wrong worker's later results are withdrawn first, as this unit may be all that keeps them from being merged.
    private void CompleteChecked(OpenUnit open, Answer answer, Standing? wrong)
    {
        if (wrong is not null)
        {
            book.Close(open);
            SetAside(wrong);
        }

        Complete(open, answer, isChecked: true);
    }

    private void SetAside(Standing wrong)
    {
        foreach (var open in book.InCheck.Where(open => open.IsAnsweredBy(wrong.Worker)).ToList())
        {
            open.Answers.RemoveAll(answer => answer.From.Worker == wrong.Worker);
            (open.HasReferee, open.AwaitsTrial) = (false, false);
            if (open.Answers.Count == 0)
                book.InCheck.Remove(open);
            if (open.Leases.Count == 0)
                open.Stage.Retry(open);
        }

        foreach (var stage in book.Stages)
            stage.Withdraw(wrong.Worker);
        if (book.Workers.TryGetValue(wrong.Worker, out var worker))
            book.Forget(worker, LossCause.SetAside);

        // A worker that has dialled again since its wrong result has a second standing.
        book.Instructions.Add(new SetAside(wrong.Worker, [.. wrong.Jobs.Union(worker?.Standing.Jobs ?? [])]));
    }

    private void GiveUpOn(OpenUnit disputed, List<Answer> answers)
    {
        book.Close(disputed.Stage);
        book.Instructions.Add(new GiveUpOnDispute(disputed.Unit, answers.ConvertAll(answer => answer.From.Worker)));
    }
}
