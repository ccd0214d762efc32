using ClusterEstimation.Jobs;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>Names a null hypothesis by the series that it is about.</summary>
internal static class NullWords
{
    /// <summary>How the data reader names a series that it has transformed. The name reaches every node.</summary>
    private const string Differenced = "Change in ", Logged = "log ";

    public static bool IsDifferenced(Series data) => data.Name.StartsWith(Differenced, StringComparison.Ordinal);

    public static bool IsTransformed(Series data) =>
        IsDifferenced(data) || data.Name.StartsWith(Logged, StringComparison.Ordinal);

    /// <summary>"log price", or "the changes of log price".</summary>
    public static string Subject(Series data) =>
        IsDifferenced(data) ? $"the changes of {Undifferenced(data)}" : data.Name;

    /// <summary>Keeps a verdict on changes from being read as one on levels. It starts with a space.</summary>
    public static string NotTheLevel(Series data) =>
        IsDifferenced(data) ? $" That says nothing against a random walk in {Undifferenced(data)} itself." : "";

    private static string Undifferenced(Series data) => data.Name[Differenced.Length..];
}
