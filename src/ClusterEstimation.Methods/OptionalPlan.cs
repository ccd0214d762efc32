using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods;

/// <summary>Stages that a job may not ask for.</summary>
internal static class OptionalPlan
{
    /// <summary>Its outcome is null where it is not wanted.</summary>
    public static Plan<T?> When<T>(bool isWanted, Func<Plan<T>> plan)
        where T : class => isWanted ? plan().Select(T? (outcome) => outcome) : Plan.Done<T?>(null);
}
