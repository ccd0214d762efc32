namespace ClusterEstimation.Cluster.Network;

/// <summary>
/// Connections that are doing nothing for us yet. When there are too many, the one that has waited longest is closed,
/// so strangers cannot keep a newcomer out by holding connections open. Safe to use from any thread.
/// </summary>
internal sealed class WaitingRoom(int capacity)
{
    private readonly Lock _lock = new();
    private readonly LinkedList<Action> _seats = [];

    /// <param name="close">Closes the connection.</param>
    /// <returns>Its seat, to give to <see cref="Leave"/>.</returns>
    public LinkedListNode<Action> Enter(Action close)
    {
        LinkedListNode<Action> seat;
        Action? closeOldest = null;
        lock (_lock)
        {
            seat = _seats.AddLast(close);
            if (_seats.Count > capacity)
            {
                closeOldest = _seats.First!.Value;
                _seats.RemoveFirst();
            }
        }

        closeOldest?.Invoke();
        return seat;
    }

    public void Leave(LinkedListNode<Action> seat)
    {
        lock (_lock)
            seat.List?.Remove(seat);
    }
}
