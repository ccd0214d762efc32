namespace ClusterEstimation.Jobs.Results;

/// <summary>The names of the tables that only a campaign has.</summary>
internal static class CampaignTables
{
    public const string Designs = "designs";
    public const string Findings = "design_findings";
    public const string Warnings = "design_warnings";
    public const string Failures = "design_failures";
}
