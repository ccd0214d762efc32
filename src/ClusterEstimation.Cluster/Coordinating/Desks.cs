using Akka.Actor;
using ClusterEstimation.Cluster.Scheduling;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>
/// The parts of the leading coordinator. Each carries one conversation, and leaves its decisions to a pure class.
/// </summary>
internal sealed class Desks
{
    private readonly EndingDesk _endings;
    private readonly WorkerDesk _workers;
    private readonly SubmissionDesk _submissions;

    public Desks(Office office)
    {
        Office = office;
        var roster = new NodeRoster();
        Turns = new TurnDesk(office);
        _endings = new EndingDesk(office);
        Jobs = new JobDesk(office, Turns, _endings, schedule: e => _workers!.Schedule(e));
        _workers = new WorkerDesk(office, roster, Jobs, Turns);
        _submissions = new SubmissionDesk(office);
        Deletions = new DeletionDesk(office);
        Clients = new ClientDesk(office, roster, Jobs, Deletions);
    }

    public Office Office { get; }

    public TurnDesk Turns { get; }

    public JobDesk Jobs { get; }

    public DeletionDesk Deletions { get; }

    public ClientDesk Clients { get; }

    /// <returns>Whether any desk wanted it. News of a job that has since ended is wanted by none.</returns>
    public bool Handle(object message, IActorRef sender) =>
        _workers.Handle(message, sender) || _submissions.Handle(message, sender) || Jobs.Handle(message)
        || _endings.Handle(message) || Turns.Handle(message)
        || Deletions.Handle(message, sender) || Clients.Handle(message, sender);

    public void Tick()
    {
        _workers.Schedule(new SchedulerEvent.Tick());
        Turns.Decide(new TurnEvent.Tick());
    }
}
