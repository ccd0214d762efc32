using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Campaigns;

namespace ClusterEstimation.Cluster.Running;

/// <summary>A first stage that several designs have in common. It is kept until the last of them has ended.</summary>
internal sealed class SharedModel(int firstDesign)
{
    public int FirstDesign => firstDesign;

    public int DesignsLeft { get; set; }

    /// <summary>Null until it is opened.</summary>
    public StagedDesign? Solving { get; set; }

    public bool IsSolved => Solving is { Stage: null };

    /// <summary>Why it could not be solved.</summary>
    public string? Failure { get; set; }

    /// <summary>Designs whose turn came before it was solved.</summary>
    public List<int> Waiting { get; } = [];
}

/// <summary>Finds the designs of a job that begin with the same stage.</summary>
internal sealed class SharedModels
{
    private readonly Dictionary<int, SharedModel> _byFirstDesign = [];

    /// <param name="job">The job.</param>
    /// <param name="unfinished">Its designs that have yet to end.</param>
    public SharedModels(Job job, IEnumerable<int> unfinished)
    {
        FirstWithSame = [.. Enumerable.Range(0, job.Designs.Count)];
        if (job.Designs.Count == 1 || KeyOf(job, 0) is null)
            return;

        var firstWithKey = new Dictionary<string, int>();
        for (var design = 0; design < job.Designs.Count; design++)
        {
            if (KeyOf(job, design) is { } key && !firstWithKey.TryAdd(key, design))
                _byFirstDesign.TryAdd(FirstWithSame[design] = firstWithKey[key], new SharedModel(firstWithKey[key]));
        }

        foreach (var model in unfinished.Select(Of).OfType<SharedModel>())
            model.DesignsLeft++;
    }

    /// <summary>For each design, the first that has its model.</summary>
    public int[] FirstWithSame { get; }

    /// <summary>Null if the design shares none.</summary>
    public SharedModel? Of(int design) => _byFirstDesign.GetValueOrDefault(FirstWithSame[design]);

    private static string? KeyOf(Job job, int design)
    {
        try
        {
            return new DesignTask(job.Designs[design], design).CreatePlan().Stage?.SharedAs;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // It will fail in its turn, and alone.
            return null;
        }
    }
}
