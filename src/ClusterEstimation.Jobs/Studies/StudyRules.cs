using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>Checks the common settings of a study against what it estimates.</summary>
internal static class StudyRules
{
    public static void Validate(StudySettings settings, StudyLayout layout)
    {
        var quantities = layout.Quantities;
        if (settings.Quantiles.Points.Length > 99)
            throw new SettingException("quantiles", "at most 99 quantiles can be reported.");
        if (settings.Hypothesis is { } hypothesis)
        {
            var tested = quantities.Where(quantity => quantity.Outputs.HasFlag(Outputs.EstimateAndError) && !quantity.Outputs.HasFlag(Outputs.PValue));
            bool IsNamed(Quantity quantity) => quantity.Parameter == hypothesis.Parameter;
            if (!tested.Any(IsNamed) && quantities.Any(quantity => IsNamed(quantity) && quantity.Outputs.HasFlag(Outputs.PValue)))
            {
                throw new SettingException(
                    "hypothesis.parameter",
                    $"{Wording.Quote(hypothesis.Parameter)} has a p-value of its own, which takes the place of the Wald test.");
            }

            RefuseUnknown("hypothesis.parameter", hypothesis.Parameter, tested.Select(quantity => quantity.Parameter), "parameters with a Wald test");
        }

        if (settings is ComparingSettings { Compare: { } compared })
            ValidateComparison(compared, layout);
        if (settings.Stop is not { } stop)
            return;
        RefuseUnknown("stop.parameter", stop.Parameter, quantities.Select(quantity => quantity.Parameter), "parameters");
        RefuseUnknown("stop.estimator", stop.Estimator, layout.Estimators, "estimators");
        if (!quantities.Any(quantity => Stopping.Judges(stop, quantity)))
            throw new SettingException("stop.statistic", $"this study has no {ChoiceType.Word(stop.Statistic)} for what the rule names.");
    }

    private static void ValidateComparison(IReadOnlyList<string> compared, StudyLayout layout)
    {
        const string Key = "compare";
        if (compared.Count < 2 || compared.Distinct().Count() < compared.Count)
            throw new SettingException(Key, $"name two or more estimators, each once. {Wording.List(layout.Estimators, "estimators")}");
        var parameters = layout.Quantities.ToLookup(quantity => quantity.Estimator, quantity => quantity.Parameter);
        foreach (var estimator in compared)
        {
            RefuseUnknown(Key, estimator, layout.Estimators, "estimators");
            if (!parameters[estimator].Intersect(parameters[compared[0]]).Any())
                throw new SettingException(Key, $"{estimator} and {compared[0]} have no parameter or test in common.");
        }
    }

    private static void RefuseUnknown(string key, string? name, IEnumerable<string> known, string plural)
    {
        if (name is not null && !known.Contains(name))
            throw new SettingException(key, $"there is no {Wording.Quote(name)} among the {plural}. {Wording.Suggest(name, known.Distinct(), plural)}");
    }
}
