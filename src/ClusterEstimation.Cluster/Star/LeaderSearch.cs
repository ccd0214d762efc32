namespace ClusterEstimation.Cluster.Star;

/// <summary>Decides when a worker or client greets which coordinators. It has no clock and no socket.</summary>
/// <remarks>
/// It greets the leader now and then, to learn that both still live. Without an answer it greets every coordinator, at
/// pauses that double up to a limit and are drawn at random, so that a thousand nodes do not dial in step.
/// </remarks>
internal sealed class LeaderSearch(ClusterTimings timings, Random random)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(250);

    private TimeSpan _pause = FirstPause;
    private TimeSpan? _lastWelcome;
    private TimeSpan _lastGreeting;
    private bool _knowsLeader;
    private bool _sawLeaderGo;

    /// <summary>The leader has answered.</summary>
    /// <returns>When to greet it next.</returns>
    public TimeSpan Welcomed(TimeSpan now)
    {
        (_knowsLeader, _sawLeaderGo) = (true, false);
        (_lastWelcome, _pause) = (now, FirstPause);
        return timings.GreetEvery;
    }

    /// <summary>The leader has hung up, or stepped down.</summary>
    /// <returns>When to start looking.</returns>
    public TimeSpan LeaderGone()
    {
        (_knowsLeader, _sawLeaderGo) = (false, true);
        return NextPause();
    }

    public (Greeting Greeting, TimeSpan Next) Step(TimeSpan now)
    {
        // A process that was suspended has not been listening, so the silence is its own.
        if (_lastWelcome is not null && now - _lastGreeting > timings.LeaderSilence)
            _lastWelcome = now;
        _lastGreeting = now;

        // After a leader has gone, silence is to be expected until the next is elected.
        var silence = now - _lastWelcome;
        if (silence > (_sawLeaderGo ? timings.FailoverPatience : 2 * timings.LeaderSilence))
            return (Greeting.GiveUp, NextPause());
        _knowsLeader &= silence <= timings.LeaderSilence;
        return _knowsLeader ? (Greeting.Leader, timings.GreetEvery) : (Greeting.Everyone, NextPause());
    }

    private TimeSpan NextPause()
    {
        var drawn = _pause * (0.5 + random.NextDouble());
        _pause = TimeSpan.FromTicks(Math.Min(2 * _pause.Ticks, timings.JoinEvery.Ticks));
        return drawn;
    }
}

internal enum Greeting
{
    Leader,
    Everyone,

    /// <summary>The connections may be open at one end only, which new ones will mend.</summary>
    GiveUp,
}
