namespace ClusterEstimation.Jobs;

/// <summary>
/// The version of each family of built-in methods. A family is named as its methods are, before the dot.
/// </summary>
/// <remarks>
/// Raise one with any change to its numbers, its stages or the layout of their outcomes. Users' stored work in that
/// family is then computed afresh, and that in the others is kept. A change to code that some families share raises
/// each of them; one that reaches all, and users' own methods, raises
/// <see cref="Numerics.NumericsFingerprint.Version"/>.
/// </remarks>
internal static class FamilyVersions
{
    public const int First = 1;

    public static IReadOnlyDictionary<string, int> Current { get; } = new Dictionary<string, int>
    {
        ["bubbles"] = 1,
        ["growth"] = 1,
        ["learning"] = 1,
        ["peso"] = 1,
        ["sme"] = 1,
        ["storage"] = 1,
    };

    public static string FamilyOf(Method method) => method.Name.Split('.')[0];
}
