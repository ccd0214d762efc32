using ClusterEstimation.Cluster.Network;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace ClusterEstimation.Cluster.Http;

/// <summary>
/// Bounds a front door's connections and requests in a way that always leaves room for a probe or a newcomer.
/// </summary>
/// <remarks>Kestrel's own limit refuses the newest connection, so idle ones could lock everybody out.</remarks>
internal sealed class CrowdControl
{
    public const int MostIdleConnections = 1000;
    public const int MostRequests = 2000;

    private readonly WaitingRoom _idle = new(MostIdleConnections);
    private int _requests;

    public async Task ConnectAsync(ConnectionContext connection, ConnectionDelegate next)
    {
        var visitor = new Visitor(_idle, connection.Abort);
        connection.Features.Set(visitor);
        try
        {
            await next(connection);
        }
        finally
        {
            visitor.End();
        }
    }

    /// <summary>Comes after the gatekeeper, so a stranger's connection counts as idle whatever it asks.</summary>
    public async Task ServeAsync(HttpContext context, RequestDelegate next)
    {
        if (Gatekeeper.IsProbe(context.Request))
        {
            await next(context);
            return;
        }

        var visitor = context.Features.GetRequiredFeature<Visitor>();
        visitor.BeginRequest();
        try
        {
            if (Interlocked.Increment(ref _requests) > MostRequests)
                throw new ClusterException(
                    ClusterProblem.Unavailable, $"This node is busy with {MostRequests:N0} other requests.");
            await next(context);
        }
        finally
        {
            Interlocked.Decrement(ref _requests);
            visitor.EndRequest();
        }
    }

    /// <summary>
    /// A connection, which sits in the waiting room while it has no request. Over HTTP/2 it may have several.
    /// </summary>
    private sealed class Visitor(WaitingRoom room, Action close)
    {
        private readonly Lock _lock = new();
        private LinkedListNode<Action> _seat = room.Enter(close);
        private int _requests;
        private bool _hasEnded;

        public void BeginRequest()
        {
            lock (_lock)
            {
                _requests++;
                room.Leave(_seat);
            }
        }

        public void EndRequest()
        {
            lock (_lock)
            {
                if (--_requests == 0 && !_hasEnded)
                    _seat = room.Enter(close);
            }
        }

        public void End()
        {
            lock (_lock)
            {
                _hasEnded = true;
                room.Leave(_seat);
            }
        }
    }
}
