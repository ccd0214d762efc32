using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Jobs.Campaigns;

/// <summary>A campaign has one warning for each code. The rest of its messages are in a table.</summary>
internal sealed class CampaignWarnings(JobOutline job)
{
    private readonly OrderedDictionary<string, Kind> _kinds = [];
    private int _designs;

    public void Add(int design, IEnumerable<ResultWarning> warnings)
    {
        _designs++;
        foreach (var same in warnings.GroupBy(warning => warning.Code))
        {
            var kind = _kinds.GetValueOrDefault(same.Key) ?? new Kind(design, same.First());
            _kinds[same.Key] = kind with
            {
                Designs = kind.Designs + 1,
                Messages = kind.Messages + same.Count(),
                AreAlike = kind.AreAlike && same.All(warning => warning == kind.First),
            };
        }
    }

    public IEnumerable<ResultWarning> All() =>
        _kinds.Values.OrderBy(kind => kind.First.Code != Design.SuspectData).Select(Describe);

    private ResultWarning Describe(Kind kind)
    {
        if (kind.Designs == _designs && kind.AreAlike)
            return kind.First;
        var more = kind switch
        {
            { Designs: > 1 } =>
                $" The table '{CampaignTables.Warnings}' has this warning for {kind.Designs - 1:N0} more of " +
                "the designs.",
            { Messages: > 1 } =>
                $" The table '{CampaignTables.Warnings}' has {kind.Messages - 1:N0} more of this kind.",
            _ => "",
        };
        return kind.First with { Message = $"With {job.Label(kind.FirstDesign)}: {kind.First.Message}{more}" };
    }

    private sealed record Kind(
        int FirstDesign, ResultWarning First, int Designs = 0, int Messages = 0, bool AreAlike = true);
}
