using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports.Answers;

namespace ClusterEstimation.Reports;

/// <summary>A warning as it is shown.</summary>
/// <param name="Code">The warning's.</param>
/// <param name="Message">In a campaign, that of the first design which has it.</param>
/// <param name="Scope">The label of that design; null if all do, in the same words.</param>
internal sealed record Caveat(string Code, string Message, string? Scope)
{
    public static List<Caveat> Of(Subject subject)
    {
        var table = subject.Designs.IsCampaign ? subject.Find(CampaignTables.Warnings) : null;
        var (code, message) = (subject.Designs.Varied.Count, subject.Designs.Varied.Count + 1);
        var byCode = Enumerable.Range(0, table?.RowCount ?? 0).ToLookup(row => table![row, code].Text);

        Caveat Shown(ResultWarning warning)
        {
            var rows = byCode[warning.Code].ToList();
            if (rows is not [var first, ..] || table![first, message].Text is not { } text || text == warning.Message)
                return new(warning.Code, warning.Message, Scope: null);
            var others = rows.DistinctBy(row => string.Join('\0', subject.Designs.Of(table, row))).Count() - 1;
            var more = others > 0 ? $"{others:N0} more of the {subject.Designs.Finished:N0} designs"
                : rows.Count > 1 ? $"{rows.Count - 1:N0} more"
                : null;
            return new(warning.Code, text, subject.Labels.Design(subject.Designs.Of(table, first))) { Others = more };
        }

        return [.. subject.Result.Warnings.Select(Shown)];
    }

    /// <summary>How many more warnings have this code, each with figures of its own.</summary>
    public string? Others { get; private init; }

    public string Text =>
        (Scope is null ? Message : $"{Scope}: {Message}") + (Others is null ? "" : $" (Of this kind: {Others}.)");
}
