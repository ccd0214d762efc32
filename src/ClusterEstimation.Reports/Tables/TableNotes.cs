using System.Globalization;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports.Answers;

namespace ClusterEstimation.Reports.Tables;

/// <summary>The words above and below a <see cref="PaperTable"/>.</summary>
internal sealed class TableNotes(Subject subject, FactTable facts, ErrorPlace errors)
{
    public const string HeavyMark = "†";

    public bool HasStars { get; init; }

    /// <summary>The dimensions that the table itself shows.</summary>
    public required IReadOnlyList<int> Placed { get; init; }

    /// <summary>A label as it stands within a sentence. One of several capitals, or a symbol, stays as it is.</summary>
    public static string Inline(string label) =>
        label is [>= 'A' and <= 'Z', >= 'a' and <= 'z', ..] && !label.StartsWith("Wald", StringComparison.Ordinal)
        ? char.ToLowerInvariant(label[0]) + label[1..]
        : label;

    public string Caption()
    {
        var labels = subject.Labels;
        var statistics = facts.Values[^1].ConvertAll(name => labels.Name(name.ToString()));
        var what = statistics is [var only] && facts.IsSimulated ? only
            : facts.IsSimulated ? "Monte Carlo results"
            : facts.Values[^1].Contains("estimate") ? "Estimates"
            : facts.Values[^1].Contains("gsadf") ? "Tests for explosive episodes"
            : facts.Own("test") >= 0 ? "Tests"
            : "Results";
        var settings = facts.Changing.Where(one => one < facts.Settings)
            .Select(one => Inline(labels.Name(facts.Dimensions[one]))).ToList();
        return settings.Count == 0 ? what : $"{what} by {Display.Joined(settings)}";
    }

    public string? Note(string? own)
    {
        string?[] sentences = [own is null ? null : Display.Printable(own), Constants(), .. facts.IsSimulated ? OfStudy() : OfFit()];
        return string.Join(' ', sentences.OfType<string>()) is { Length: > 0 } note ? note : null;
    }

    private static bool IsHypothesis(string key, Datum value) => key == "parameter" && value.Text?.Contains('=') == true;

    private static bool IsGsadf(Fact fact) => fact.Keys.Contains("gsadf");

    private static string TwoDigits(double number) => number is >= 1e-6 and < 1e6
        ? number.ToString($"F{Math.Max(0, 1 - (int)Math.Floor(Math.Log10(number)))}", CultureInfo.InvariantCulture)
        : number.ToString("G2", CultureInfo.InvariantCulture);

    /// <summary>What all the numbers share, unless the caption says it.</summary>
    private string? Constants()
    {
        var unplaced = Enumerable.Range(0, facts.Dimensions.Count).Except(Placed)
            .Where(one => one < facts.Dimensions.Count - 1);
        var sentences = unplaced.Select(one => (Key: facts.Dimensions[one], Value: facts.Values[one][0]))
            .Select(one => $"{(IsHypothesis(one.Key, one.Value) ? "Null hypothesis" : subject.Labels.Name(one.Key))}: "
                + $"{subject.Labels.Value(one.Key, one.Value)}.").ToList();
        if (!Placed.Contains(facts.Dimensions.Count - 1) && facts.Facts[0].Statistic != "estimate")
            sentences.Insert(0, $"Each entry is the {Inline(subject.Labels.Name(facts.Facts[0].Statistic))}.");
        return sentences.Count == 0 ? null : string.Join(' ', sentences);
    }

    private IEnumerable<string> OfStudy()
    {
        if (subject.Designs.Level is { } level && facts.Values[^1].Contains("rejection_rate"))
            yield return $"Tests are at the {100 * (1 - (decimal)level):0.####}% level.";
        if (subject.Designs.Level is not null && (facts.Values[^1].Contains("coverage") || facts.Values[^1].Contains("interval_coverage")))
            yield return $"Intervals are at the {subject.Designs.Percent}level.";

        var (fewest, most) = (facts.Facts.Min(fact => fact.Replications), facts.Facts.Max(fact => fact.Replications));
        yield return fewest == most
            ? $"{most:N0} replications."
            : $"{fewest:N0} to {most:N0} replications gave each figure.";
        if (errors != ErrorPlace.None)
            yield return "Monte Carlo standard errors are in parentheses.";

        var largest = facts.Facts.Where(fact => fact is { HasHeavyTails: false, Error: not null })
            .GroupBy(fact => fact.Statistic)
            .Select(same => (Name: subject.Labels.Name(same.Key), Error: TwoDigits(same.Max(fact => fact.Error)!.Value))).ToList();
        var opening = facts.Facts.Any(fact => fact.HasHeavyTails) ? $"Leaving out figures marked {HeavyMark}, the" : "The";
        if (largest is [var only])
            yield return $"{opening} largest Monte Carlo standard error is {only.Error}.";
        else if (largest.Count > 1)
            yield return $"{opening} largest Monte Carlo standard errors are "
                + $"{Display.Joined(largest.ConvertAll(one => $"{one.Error} ({Inline(one.Name)})"))}.";
        if (facts.Facts.Any(fact => fact.HasHeavyTails))
            yield return $"{HeavyMark} A few replications dominate this figure, so it is unreliable.";
    }

    private IEnumerable<string> OfFit()
    {
        if (errors != ErrorPlace.None)
            yield return facts.Values[^1].Contains("estimate")
                ? "Standard errors are in parentheses."
                : "Monte Carlo standard errors are in parentheses.";
        if (HasStars && facts.Facts.Any(fact => fact.PValue <= 0.1))
            yield return "*, ** and *** mark p-values of at most 10%, 5% and 1%.";
        if (subject.Designs.Draws is { } draws && facts.Facts.Any(fact => fact.PValue is not null && IsGsadf(fact)))
            yield return $"The p-values are simulated, from {draws:N0} draws.";
        if (!subject.Designs.IsCampaign && subject.Result.Values.GetValueOrDefault("n").Number is { } count && facts.Values[^1].Contains("estimate"))
            yield return $"{count:N0} observations.";
        if (facts.Facts.Any(fact => fact.Statistic == FactTable.Interval && (fact.Lower is null || fact.Upper is null)))
            yield return "A dash stands for an interval, or an end of one, that is unbounded or was not found.";
        if (facts.Facts.Any(fact => fact.IsTest))
            yield return "An entry with no standard error is a test statistic.";
    }
}
