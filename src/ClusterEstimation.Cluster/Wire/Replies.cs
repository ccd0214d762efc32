using ClusterEstimation.Jobs;

namespace ClusterEstimation.Cluster.Wire;

/// <summary>Converts between refusals, which cross the wire, and exceptions, which do not.</summary>
internal static class Replies
{
    private const int LongestReason = 4000;

    public static TReply Expect<TReply>(object reply) => reply switch
    {
        Refusal refusal => throw new ClusterException(refusal.Problem, refusal.Reason),
        TReply expected => expected,
        _ => throw new ClusterException(ClusterProblem.Unavailable, $"Expected {typeof(TReply).Name}, but the answer was {reply.GetType().Name}."),
    };

    public static Refusal Refuse(Exception error) => new((error as ClusterException)?.Problem ?? ClusterProblem.Unavailable, Reason(error));

    public static Refusal StoreDown(ClusterProblem problem, string? cause) =>
        new(problem, $"The store is down or full: {cause}.");

    /// <summary>What to tell the user of an exception, short enough for one message.</summary>
    public static string Reason(Exception error)
    {
        var reason = error is ClusterException or InputException or JobFailedException
            ? error.Message
            : $"{error.GetType().Name}: {error.Message}";
        return Shortened(reason);
    }

    public static string Shortened(string text) => text.Length <= LongestReason ? text : text[..LongestReason];
}
