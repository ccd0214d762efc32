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
            RefuseUnknown("hypothesis.parameter", hypothesis.Parameter, tested.Select(quantity => quantity.Parameter), "parameters with a Wald test");
        }

        if (settings.Stop is not { } stop)
            return;
        RefuseUnknown("stop.parameter", stop.Parameter, quantities.Select(quantity => quantity.Parameter), "parameters");
        RefuseUnknown("stop.estimator", stop.Estimator, layout.Estimators, "estimators");
        if (!quantities.Any(quantity => Stopping.Judges(stop, quantity)))
            throw new SettingException("stop.statistic", $"this study has no {ChoiceType.Word(stop.Statistic)} for what the rule names.");
    }

    private static void RefuseUnknown(string key, string? name, IEnumerable<string> known, string plural)
    {
        if (name is not null && !known.Contains(name))
            throw new SettingException(key, $"there is no {Wording.Quote(name)} among the {plural}. {Wording.Suggest(name, known.Distinct(), plural)}");
    }
}
