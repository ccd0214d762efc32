using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Reports.Answers;

/// <summary>Sets a fit's single values, such as its observations and R², after its parameters.</summary>
internal static class FitValues
{
    public static FactTable Add(FactTable facts, IReadOnlyList<string> names, Subject subject, Selection selection)
    {
        var (parameter, estimator) = (facts.Own("parameter"), facts.Own("estimator"));
        if (parameter < 0 || facts.IsSimulated)
            throw selection.Error("'values' is for a table of estimates.");

        List<int> settings = [.. Enumerable.Range(0, facts.Settings)];
        var byDesign = ValuesByDesign(subject);
        var added = new List<Fact>();
        foreach (var fit in facts.Group(facts.Facts, [.. settings, .. estimator < 0 ? [] : new[] { estimator }]))
        {
            var values = byDesign[facts.Label(subject.Labels, settings, fit)];
            foreach (var name in names)
            {
                // A regression has an R² for each estimator, as in ols/cr1/r2.
                Datum[] keys = [.. fit.Facts[0].Keys];
                var own = estimator >= 0 && values.TryGetValue($"{keys[estimator]}/{name}", out var value)
                    ? value
                    : values.GetValueOrDefault(name);
                (keys[parameter], keys[^1]) = (subject.Labels.Name(name), facts.Values[^1][0]);
                added.Add(new Fact(keys, own));
            }
        }

        var known = byDesign.Values.SelectMany(values => values.Keys).Select(key => key.Split('/')[^1]).Distinct().ToList();
        return names.Except(known).FirstOrDefault() is { } unknown
            ? throw selection.Error(
                $"the result has no value {Wording.Quote(unknown)}. {Wording.Suggest(unknown, known, "values")}")
            : facts.Holding([.. facts.Facts, .. added]);
    }

    private static Dictionary<string, IReadOnlyDictionary<string, Datum>> ValuesByDesign(Subject subject)
    {
        var byDesign = new Dictionary<string, IReadOnlyDictionary<string, Datum>> { [""] = subject.Result.Values };
        var (table, settings) = (subject.Find(CampaignTables.Designs), subject.Designs.Varied.Count);
        foreach (var row in subject.Designs.IsCampaign ? table!.Rows() : [])
            byDesign[subject.Labels.Design(row[..settings])] = table!.Columns.Zip(row).Skip(settings).ToDictionary();
        return byDesign;
    }
}
