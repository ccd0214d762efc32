using Akka.Actor;
using ClusterEstimation.Cluster.Scheduling;

namespace ClusterEstimation.Cluster.Coordinating;

// Finds and fails a job that kills coordinators. The dead write nothing, so a strike is stored beforehand and withdrawn on survival.
//
// Every job that is resumed gets a first strike, which a checkpoint or a graceful stop clears. That blames nobody, but the next leader
// takes a job that still has it for a suspect. Suspects are resumed, merged and saved in short turns, one at a time, and a further strike
// stands only during the turn. So waiting for workers earns none, and neither does a death in another job's turn.
internal sealed partial class CoordinatorActor
{
    private const int StrikesOfSuspect = 1;

    // Its turns may have been fatal only because other jobs had filled the memory, so the last is taken without them.
    private const int StrikesToRunAlone = 3;

    private readonly Dictionary<TrackedJob, Suspect> _suspects = [];
    private readonly List<Suspect> _awaitingTurn = [];
    private Suspect? _inTurn;
    private Suspect? _alone;

    private void ReceiveTurns()
    {
        Receive<TurnDue>(due => _suspects.ContainsKey(due.Suspect.Job), due => AwaitTurn(due.Suspect));
        Receive<StrikeStored>(stored => _suspects.ContainsKey(stored.Suspect.Job), stored => PassSteps(stored.Suspect));
        Receive<JobActor.Saved>(_ => Sender.Equals(_inTurn?.Job.Actor), saved => FinishTurn(_inTurn!, saved.Progressed));
        Receive<TurnOver>(over => over.Suspect == _inTurn, over =>
        {
            // A strike that is still in the store takes another turn to withdraw.
            if (!over.IsWithdrawn)
                Timers.StartSingleTimer(over.Suspect, new TurnDue(over.Suspect), _node.Timings.CheckpointEvery);
            _inTurn = null;
            StartTurn();
        });
    }

    private void ResumeJobs(IReadOnlyDictionary<string, int> strikes)
    {
        foreach (var (id, count) in strikes.Where(job => job.Value > StrikesOfSuspect))
        {
            var deaths = count - StrikesOfSuspect;
            if (count <= StrikesToRunAlone)
                _node.Log.JobSuspected(id, deaths);
            else
                End(id, JobState.Failed, $"{deaths} times in a row, the coordinator died while resuming, merging or saving this job. It may need more memory.");
        }

        var alone = Computing.FirstOrDefault(job => strikes.GetValueOrDefault(job.Status.Id) == StrikesToRunAlone);
        foreach (var job in Computing.Where(job => alone is not null || strikes.ContainsKey(job.Status.Id)))
            _suspects.Add(job, new Suspect(job, strikes.GetValueOrDefault(job.Status.Id, StrikesOfSuspect)));
        _alone = alone is null ? null : _suspects[alone];
        foreach (var job in Computing)
            Instruct(job, new JobActor.Resume());
    }

    private string? HeldBackBy(TrackedJob job) => _alone is { } alone && alone.Job != job && _suspects.ContainsKey(job) ? alone.Job.Status.Id : null;

    /// <summary>Gives a job's actor a step. A suspect's merges are gathered, so that its turns are few and chance seldom strikes in one.</summary>
    private void Instruct(TrackedJob job, object step)
    {
        if (!_suspects.TryGetValue(job, out var suspect))
        {
            job.Actor.Tell(step);
            return;
        }

        suspect.Steps.Add(step);
        if (suspect.Steps.Count == 1)
            Timers.StartSingleTimer(suspect, new TurnDue(suspect), _node.Timings.CheckpointEvery);

        // Workers have nothing more to do until the job is resumed, or its stage is merged.
        if (step is not Instruction.Merge { Unit: var unit } || unit.First + unit.Count == job.Stage!.Blocks)
            AwaitTurn(suspect);
    }

    private void AwaitTurn(Suspect suspect)
    {
        if (!_awaitingTurn.Contains(suspect))
            _awaitingTurn.Add(suspect);
        StartTurn();
    }

    // If the store is down the turn is taken all the same: jobs go on, unguarded.
    private void StartTurn()
    {
        if (_inTurn is not null || _awaitingTurn.Find(suspect => _alone is null || suspect == _alone) is not { } next)
            return;
        _awaitingTurn.Remove(_inTurn = next);
        _store.RaiseStrikesAsync([next.Job.Status.Id], next.Strikes + 1)
            .PipeTo(Self, success: () => new StrikeStored(next), failure: _ => new StrikeStored(next));
    }

    private void PassSteps(Suspect suspect)
    {
        suspect.HadFullTurn = !Timers.IsTimerActive(suspect);
        Timers.Cancel(suspect);
        _awaitingTurn.Remove(suspect);
        suspect.Steps.ForEach(suspect.Job.Actor.Tell);
        suspect.Steps.Clear();
        suspect.Job.Actor.Tell(new JobActor.Save(suspect.Job.Effort, Now: true));
    }

    private void FinishTurn(Suspect suspect, bool progressed)
    {
        if (progressed)
        {
            suspect.Strikes = StrikesOfSuspect;
            _alone = _alone == suspect ? null : _alone;
        }

        // A short stage proves little: the step that killed the last leader may be just beyond it.
        if (progressed && suspect.HadFullTurn)
        {
            suspect.Steps.ForEach(suspect.Job.Actor.Tell);
            Dismiss(suspect.Job);
        }
        else
        {
            WithdrawStrike(suspect);
        }
    }

    /// <summary>Ends the suspicion of a job that has proved itself, or has ended.</summary>
    private void Dismiss(TrackedJob job)
    {
        if (!_suspects.Remove(job, out var suspect))
            return;
        _awaitingTurn.Remove(suspect);
        _alone = _alone == suspect ? null : _alone;
        if (_inTurn == suspect)
            WithdrawStrike(suspect);
        else
            StartTurn();
    }

    private void WithdrawStrike(Suspect suspect) => _store.LowerStrikesAsync([suspect.Job.Status.Id], suspect.Strikes)
        .PipeTo(Self, success: () => new TurnOver(suspect, IsWithdrawn: true), failure: _ => new TurnOver(suspect, IsWithdrawn: false));

    private sealed record TurnDue(Suspect Suspect);

    private sealed record StrikeStored(Suspect Suspect);

    private sealed record TurnOver(Suspect Suspect, bool IsWithdrawn);
}
