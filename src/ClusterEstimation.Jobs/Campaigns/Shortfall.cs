using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Jobs.Campaigns;

/// <summary>What a partial result lacks.</summary>
internal sealed class Shortfall(JobOutline job)
{
    public const string Code = "partial-result";

    private readonly List<DesignRecord> _failed = [];
    private int _finished;

    public bool IsAny => _finished < job.Labels.Count;

    public void Add(DesignRecord design)
    {
        _finished += design.Result is null ? 0 : 1;
        if (design.Failure is not null)
            _failed.Add(design);
    }

    /// <summary>Says so before anything else, and names the designs that failed.</summary>
    public Result AddTo(Result result)
    {
        if (!IsAny)
            return result;
        var failures = new Table(CampaignTables.Failures,
            [.. job.Varied, job.Varied.Contains("cause") ? $"{Table.OwnPrefix}cause" : "cause"]);
        foreach (var design in _failed)
            failures.Add([.. job.Labels[design.Number], design.Failure]);

        var share = $"This result is partial: it has {_finished:N0} of the job's {job.Labels.Count:N0} designs.";
        var failed = _failed.Count == 0
            ? ""
            : $" The table '{failures.Name}' names the {_failed.Count:N0} that failed.";
        var warning = new ResultWarning(
            Code, $"Designs are missing, and those that finished need not be typical of them.{failed}");
        return result with
        {
            Findings = [share, .. result.Findings],
            Warnings = [warning, .. result.Warnings],
            Tables = _failed.Count == 0 ? result.Tables : [failures, .. result.Tables],
        };
    }
}
