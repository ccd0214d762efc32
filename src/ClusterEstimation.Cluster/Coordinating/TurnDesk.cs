using System.Diagnostics;
using Akka.Actor;
using ClusterEstimation.Cluster.Scheduling;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>
/// Gives jobs' actors their steps: at once, or for a suspect when <see cref="SuspectTurns"/> says so.
/// </summary>
internal sealed class TurnDesk(Office office)
{
    public bool Handle(object message)
    {
        if (message is JobActor.Saved saved)
            Decide(new TurnEvent.Saved(saved.Job, saved.Progressed));
        else if (message is TurnEvent e)
            Decide(e);
        else
            return false;
        return true;
    }

    public void Instruct(TrackedJob job, object step)
    {
        if (!office.Suspects.Suspects(job.Id))
        {
            job.Actor.Tell(step);
            return;
        }

        var isUrgent = step is not Instruction.Merge { EndsStage: false };
        Decide(new TurnEvent.StepReady(job.Id, step, isUrgent));
    }

    public void Decide(TurnEvent e)
    {
        foreach (var order in office.Suspects.Handle(e, office.Now))
            Perform(order);
    }

    private void Perform(TurnOrder order)
    {
        var id = order.Job;
        switch (order)
        {
            // If the store is down the turn is taken all the same: jobs go on, unguarded.
            case TurnOrder.RaiseStrikes raise:
                var raised = new TurnEvent.StrikeRaised(id);
                office.Store.RaiseStrikesAsync([id], raise.Strikes)
                    .PipeTo(office.Self, success: () => raised, failure: _ => raised);
                break;
            case TurnOrder.Pass pass:
                office.Jobs[id].Actor.Tell(pass.Step);
                break;
            case TurnOrder.Save:
                office.Jobs[id].Actor.Tell(new JobActor.Save(office.Jobs[id].Effort, Now: true));
                break;
            case TurnOrder.LowerStrikes lower:
                office.Store.LowerStrikesAsync([id], lower.Strikes).PipeTo(
                    office.Self,
                    success: () => new TurnEvent.StrikeLowered(id, IsStored: true),
                    failure: _ => new TurnEvent.StrikeLowered(id, IsStored: false));
                break;
            default:
                throw new UnreachableException($"Unhandled order {order}.");
        }
    }
}
