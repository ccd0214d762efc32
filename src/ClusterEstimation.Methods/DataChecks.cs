using ClusterEstimation.Jobs;

namespace ClusterEstimation.Methods;

/// <summary>Refuses data that a method cannot use, naming the place.</summary>
internal static class DataChecks
{
    public static void RequireLength(Series series, string key, int least, int most)
    {
        if (series.Values.Length < least || series.Values.Length > most)
            throw new SettingException(key, $"needs from {least} to {most:N0} values, but {series.Name} has {series.Values.Length:N0}.");
    }

    public static void RequireVariation(Series series, string key)
    {
        if (series.Values.All(value => value == series.Values[0]))
            throw new SettingException(key, $"the series is constant: every value of {series.Name} is {series.Values[0]}.");
    }

    /// <summary>Logarithms of large numbers are positive too, and would be fitted without a murmur.</summary>
    public static void RequireLevels(Series series)
    {
        if (series.IsTransformed)
            throw new SettingException("data.transform", "this model is of levels, and takes whatever logarithms or ratios it needs. Leave this out.");
    }

    /// <summary>For methods that take high powers of the data.</summary>
    public static void RequireScale(Series series, string key)
    {
        if (series.Values.Max(Math.Abs) is var largest and (> 1e20 or < 1e-20))
            throw new SettingException(key, $"the largest value of {series.Name} is {largest:G3} in size, and must be from 1e-20 to 1e20. Change its units.");
    }

    public static void Require(Series series, string key, Func<double, bool> holds, string rule)
    {
        foreach (var (row, value) in series.Values.Index().Where(entry => !holds(entry.Item)).Take(1))
        {
            var place = series.Periods.IsEmpty ? $"value {row + 1:N0} of {series.Name}" : $"{series.Name} in {series.Periods[row]}";
            throw new SettingException(key, $"{place} is {value}; {rule}.");
        }
    }
}
