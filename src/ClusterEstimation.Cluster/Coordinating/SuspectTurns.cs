using static ClusterEstimation.Cluster.Coordinating.TurnEvent;
using static ClusterEstimation.Cluster.Coordinating.TurnOrder;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Finds a job that kills coordinators: events and the time go in, orders come out.</summary>
/// <remarks>
/// A coordinator that crashes cannot record why, so a strike is stored before each risky step and withdrawn afterwards.
/// Every job that is resumed gets a first strike, which a checkpoint or a graceful stop clears. That blames nobody, but
/// the next leader takes a job that still has it for a suspect. Suspects are resumed, merged and saved in short turns,
/// one at a time, and a further strike stands only during the turn. So waiting for workers earns none, and neither does
/// a death in another job's turn.
/// </remarks>
/// <param name="turnEvery">
/// How long a suspect's merges are gathered, so that its turns are few and chance seldom strikes in one.
/// </param>
internal sealed class SuspectTurns(TimeSpan turnEvery)
{
    public const int StrikesOfSuspect = 1;

    // Its turns may have been fatal only because other jobs had filled the memory, so the last is taken without them.
    private const int StrikesToRunAlone = 3;

    private readonly Dictionary<string, Suspect> _suspects = [];
    private readonly List<Suspect> _awaitingTurn = [];
    private List<TurnOrder> _orders = [];
    private Suspect? _inTurn;
    private Suspect? _alone;

    public static int DeathsOf(int strikes) => strikes - StrikesOfSuspect;

    public static bool IsGuilty(int strikes) => strikes > StrikesToRunAlone;

    public bool Suspects(string job) => _suspects.ContainsKey(job);

    /// <summary>The job that is being tried alone, if this one waits for it.</summary>
    public string? HeldBackBy(string job) =>
        _alone is { } alone && alone.Job != job && Suspects(job) ? alone.Job : null;

    public IReadOnlyList<TurnOrder> Handle(TurnEvent e, TimeSpan now)
    {
        _orders = [];
        switch (e)
        {
            case Inherited inherited:
                Inherit(inherited);
                break;
            case StepReady ready:
                Gather(ready, now);
                break;
            case StrikeRaised raised when InTurn(raised.Job) is { } suspect:
                PassSteps(suspect);
                break;
            case Saved saved when InTurn(saved.Job) is { } suspect:
                FinishTurn(suspect, saved.Progressed, now);
                break;
            case StrikeLowered lowered when _inTurn?.Job == lowered.Job:
                // A strike that is still in the store takes another turn to withdraw.
                if (!lowered.IsStored)
                    _inTurn.DueAt = now + turnEvery;
                _inTurn = null;
                break;
            case JobEnded ended when _suspects.TryGetValue(ended.Job, out var suspect):
                Dismiss(suspect);
                break;
            case Tick:
                QueueThoseDue(now);
                break;
        }

        StartTurn();
        return _orders;
    }

    private Suspect? InTurn(string job) =>
        _suspects.GetValueOrDefault(job) is { } suspect && suspect == _inTurn ? suspect : null;

    private void Inherit(Inherited found)
    {
        var alone = found.Jobs.FirstOrDefault(job => found.Strikes.GetValueOrDefault(job) == StrikesToRunAlone);
        foreach (var job in found.Jobs.Where(job => alone is not null || found.Strikes.ContainsKey(job)))
            _suspects.Add(job, new Suspect(job) { Strikes = found.Strikes.GetValueOrDefault(job, StrikesOfSuspect) });
        _alone = alone is null ? null : _suspects[alone];
    }

    private void Gather(StepReady ready, TimeSpan now)
    {
        var suspect = _suspects[ready.Job];
        suspect.Steps.Add(ready.Step);
        if (suspect.Steps.Count == 1)
            suspect.DueAt = now + turnEvery;
        if (ready.IsUrgent)
            Queue(suspect);
    }

    private void QueueThoseDue(TimeSpan now)
    {
        foreach (var suspect in _suspects.Values.Where(suspect => suspect.DueAt <= now))
        {
            suspect.DueAt = null;
            Queue(suspect);
        }
    }

    private void Queue(Suspect suspect)
    {
        if (!_awaitingTurn.Contains(suspect))
            _awaitingTurn.Add(suspect);
    }

    private void StartTurn()
    {
        if (_inTurn is not null || _awaitingTurn.Find(suspect => _alone is null || suspect == _alone) is not { } next)
            return;
        _inTurn = next;
        _awaitingTurn.Remove(next);
        _orders.Add(new RaiseStrikes(next.Job, next.Strikes + 1));
    }

    private void PassSteps(Suspect suspect)
    {
        suspect.HadFullTurn = suspect.DueAt is null;
        suspect.DueAt = null;
        _awaitingTurn.Remove(suspect);
        PassGathered(suspect);
        _orders.Add(new Save(suspect.Job));
    }

    private void PassGathered(Suspect suspect)
    {
        _orders.AddRange(suspect.Steps.Select(step => new Pass(suspect.Job, step)));
        suspect.Steps.Clear();
    }

    private void FinishTurn(Suspect suspect, bool progressed, TimeSpan now)
    {
        if (progressed)
        {
            suspect.Strikes = StrikesOfSuspect;
            suspect.FirstProgressAt ??= now;
            _alone = _alone == suspect ? null : _alone;
        }

        // A short stage proves little: the step that killed the last leader may be just beyond it.
        // Many do prove it, or a campaign of short designs would stay a suspect to its end.
        if (progressed && (suspect.HadFullTurn || now - suspect.FirstProgressAt > turnEvery))
        {
            PassGathered(suspect);
            Dismiss(suspect);
        }
        else
        {
            _orders.Add(new LowerStrikes(suspect.Job, suspect.Strikes));
        }
    }

    /// <summary>Ends the suspicion of a job that has proved itself, or has ended.</summary>
    private void Dismiss(Suspect suspect)
    {
        _suspects.Remove(suspect.Job);
        _awaitingTurn.Remove(suspect);
        _alone = _alone == suspect ? null : _alone;
        if (_inTurn == suspect)
            _orders.Add(new LowerStrikes(suspect.Job, suspect.Strikes));
    }

    private sealed class Suspect(string job)
    {
        public string Job => job;

        /// <summary>Between its turns. During one, the store holds one more.</summary>
        public int Strikes { get; set; }

        /// <summary>The messages for its actor that await its next turn.</summary>
        public List<object> Steps { get; } = [];

        /// <summary>When it has gathered enough for a turn; null once it has, or while it has nothing.</summary>
        public TimeSpan? DueAt { get; set; }

        /// <summary>Whether its latest turn took in as much work as lies between two checkpoints.</summary>
        public bool HadFullTurn { get; set; }

        public TimeSpan? FirstProgressAt { get; set; }
    }
}
