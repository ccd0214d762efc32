using System.Diagnostics;
using Akka.Actor;
using ClusterEstimation.Cluster.Running;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Wire;
using static ClusterEstimation.Cluster.Scheduling.Instruction;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Carries out the scheduler's instructions.</summary>
internal sealed class Dispatcher(Office office, JobDesk jobs, TurnDesk turns)
{
    private readonly Dictionary<WorkerId, IActorRef> _workers = [];
    private readonly HashSet<WorkerId> _setAside = [];

    public bool Knows(WorkerId worker) => _workers.ContainsKey(worker);

    /// <summary>A worker has another address each time that it makes new connections.</summary>
    public bool IsAt(WorkerId worker, Address address) => _workers.GetValueOrDefault(worker)?.Path.Address == address;

    public bool HasSetAside(WorkerId worker) => _setAside.Contains(worker);

    public void Add(WorkerId worker, IActorRef actor) => _workers[worker] = actor;

    public void Perform(IReadOnlyList<Instruction> instructions)
    {
        // Ending or restarting a job calls the scheduler again, so it waits until the others are carried out.
        foreach (var instruction in instructions)
            PerformAtOnce(instruction);
        foreach (var instruction in instructions)
            PerformLast(instruction);
    }

    private static string WhyNoAgreement(GiveUpOnDispute dispute) =>
        $"The workers {string.Join(", ", dispute.Workers)} computed different numbers for {dispute.Unit}, " +
        "and a further computation did not settle it. " +
        "Either the method's results depend on more than its settings, data and seed, or several machines are faulty.";

    private void PerformAtOnce(Instruction instruction)
    {
        var node = office.Node;
        switch (instruction)
        {
            case Assign assign:
                var job = office.Jobs[assign.Unit.Job];
                job.NoteAssigned(office.Now);
                var track = job.Tracks[assign.Unit.Track];
                _workers[assign.Worker].Tell(new UnitAssignment(assign.Unit, track.Inputs, track.Brief));
                break;
            case NoteFinished finished:
                office.Jobs[finished.Unit.Job].NoteFinished(finished.Unit.Count, finished.Seconds, office.Now);
                node.Counters.UnitsFinished++;
                break;
            case Merge merge:
                if (merge.EndsStage)
                    office.Jobs[merge.Unit.Job].Tracks.Remove(merge.Unit.Track);
                turns.Instruct(office.Jobs[merge.Unit.Job], merge);
                break;
            case WantWork want:
                turns.Instruct(office.Jobs[want.Job], want);
                break;
            case NoteWasted wasted:
                office.Jobs[wasted.Job].NoteWasted(wasted.Seconds);
                break;
            case Revoke revoke:
                _workers[revoke.Worker].Tell(new UnitRevoked(revoke.Unit));
                break;
            case Referee referee:
                turns.Instruct(office.Jobs[referee.Unit.Job], referee);
                break;
            case ForgetWorker forget:
                Forget(forget);
                break;
            case NoteRetry retry:
                office.Jobs[retry.Job].NoteRetried(retry.Units);
                node.Counters.UnitsRetried += retry.Units;
                node.Log.UnitsRetried(retry, office.Jobs[retry.Job].Status);
                break;
            case NoteChecked passed:
                node.Counters.UnitsChecked++;
                foreach (var worker in passed.Workers)
                    _workers.GetValueOrDefault(worker)?.Tell(new CheckPassed());
                break;
            case NoteMismatch mismatch:
                node.Log.ResultsDiffer(mismatch);
                break;
            case SetAside wrong when _setAside.Add(wrong.Worker):
                node.Counters.WorkersSetAside++;
                node.Log.WorkerSetAside(wrong.Worker);
                break;
            case SetAside or GiveUp or GiveUpOnDispute:
                break;
            default:
                throw new UnreachableException($"Unhandled instruction {instruction}.");
        }
    }

    private void PerformLast(Instruction instruction)
    {
        switch (instruction)
        {
            case GiveUp(var unit, var lost, var cause):
                var reason = $"{lost} times, a worker died, froze or ran out of memory while running {unit}.";
                jobs.EndTrack(
                    unit.Job, new TrackEnd.Failed(unit.Track, reason, KillsWorkers: cause != LossCause.OutOfMemory));
                break;
            case GiveUpOnDispute dispute:
                jobs.EndTrack(dispute.Unit.Job, new TrackEnd.Failed(dispute.Unit.Track, WhyNoAgreement(dispute)));
                break;
            case SetAside wrong:
                foreach (var job in wrong.Jobs)
                    jobs.Purge(job, wrong.Worker);
                break;
        }
    }

    private void Forget(ForgetWorker forget)
    {
        _workers.Remove(forget.Worker, out var actor);
        office.Scripts.Remove(forget.Worker);
        if (forget.Cause == LossCause.SetAside)
            actor.Tell(new WorkerSetAside());
        else if (forget.Cause != LossCause.Left)
            office.Node.Counters.WorkersLost++;
        office.Node.Log.WorkerGone(forget);
    }
}
