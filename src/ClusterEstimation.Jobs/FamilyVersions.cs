namespace ClusterEstimation.Jobs;

/// <summary>
/// The version of each family of built-in methods. A family is named as its methods are, before the dot.
/// </summary>
/// <remarks>
/// Raise one with any change to its numbers, its stages or the layout of their outcomes. Users' stored work in that
/// family is then computed afresh, and that in the others is kept. A change to code that some families share raises
/// each of them; one that reaches all, and users' own methods, raises
/// <see cref="Numerics.NumericsFingerprint.Version"/>. A change to one method alone, such as a new interval in a fit,
/// gives that method a line of its own, and spares the family's stored studies.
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
        ["regression"] = 1,
        ["script"] = 1,
        ["sme"] = 1,
        ["storage"] = 1,

        ["bubbles.ar-root"] = 2,
        ["bubbles.gsadf"] = 2,
        ["growth.fit"] = 2,
        ["learning.fit"] = 2,
        ["peso.fit"] = 2,
        ["sme.fit"] = 2,
        ["storage.fit"] = 2,
    };

    public static string FamilyOf(Method method) => method.Name.Split('.')[0];
}
