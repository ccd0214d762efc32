using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Peso.Gmm;

namespace ClusterEstimation.Methods.Peso.Reporting;

/// <summary>What a fit says of its <see cref="InstrumentSearch"/>.</summary>
internal static class SearchResult
{
    public static Result AddTo(Result result, IReadOnlyList<RoughFit> fits)
    {
        if (fits.Count == 0)
            return result;
        var (best, table) = (InstrumentSearch.Best(fits), new Table("search", "delta", "c", "criterion", "is_least"));
        foreach (var fit in fits)
            table.Add(fit.Delta, fit.C, fit.Criterion, fit == best);
        var finding = $"The instrument uses δ = {best.Delta:G4} and c = {best.C:G4}, which have the least GMM " +
            $"criterion of the {fits.Count} pairs tried.";
        ResultWarning rough = new(
            "search-is-rough",
            "search_delta and search_c only choose an instrument, so do not report them as estimates. One spare " +
            "moment cannot identify both.");
        return result with
        {
            Findings = [.. result.Findings, finding],
            Values = new OrderedDictionary<string, Datum>(result.Values)
            {
                ["search_delta"] = best.Delta,
                ["search_c"] = best.C,
            },
            Tables = [.. result.Tables, table],
            Warnings = [.. result.Warnings, rough],
        };
    }
}
