using ClusterEstimation.Numerics;

namespace ClusterEstimation.Jobs;

/// <summary>Names the code behind some methods, so that the numbers of two builds are never mixed.</summary>
/// <remarks>
/// <c>2-4581aaa1e32ce693+peso.3+9f2c41d07be5</c> has the shared numerics, then each family or method that is past
/// its first version, and then each assembly with a user's own methods. Nobody raises a version for those,
/// so they are named by the identity that the compiler derives from their code. The first release wrote no families,
/// which rightly reads as their first versions.
/// </remarks>
internal static class Fingerprints
{
    private const string BuiltIn = "ClusterEstimation.Methods";

    /// <summary>What the nodes of a cluster must agree on, since each may be given any job.</summary>
    public static string OfNode(IEnumerable<Method> methods) => OfNode(methods, FamilyVersions.Current);

    public static string OfNode(IEnumerable<Method> methods, IReadOnlyDictionary<string, int> versions)
    {
        var families = versions.Where(family => family.Value != FamilyVersions.First)
            .Select(family => $"{family.Key}.{family.Value}");
        var assemblies = methods.Where(method => !IsBuiltIn(method)).Select(AssemblyOf).Distinct();
        string[] parts =
        [
            NumericsFingerprint.Current,
            .. families.Order(StringComparer.Ordinal),
            .. assemblies.Order(StringComparer.Ordinal),
        ];
        return string.Join('+', parts);
    }

    /// <summary>All that one method's numbers depend on in this build.</summary>
    public static string Of(Method method) => PartFor(method, OfNode([method]));

    /// <summary>Whether two builds compute the same numbers for a method, however else they differ.</summary>
    public static bool Agree(Method method, string one, string other) =>
        PartFor(method, one) == PartFor(method, other);

    /// <summary>
    /// The same for two nodes' whole fingerprints, which also show the other own methods that one may call.
    /// </summary>
    public static bool NodesAgree(Method method, string one, string other) =>
        IsBuiltIn(method) ? Agree(method, one, other) : one == other;

    private static string PartFor(Method method, string fingerprint)
    {
        static bool IsFamily(string part) => part.Contains('.');
        static string Owner(string part) => part[..part.LastIndexOf('.')];

        // A user's own method may call any built-in one.
        bool Matters(string part) => IsBuiltIn(method)
            ? IsFamily(part) && (Owner(part) == FamilyVersions.FamilyOf(method) || Owner(part) == method.Name)
            : IsFamily(part) || part == AssemblyOf(method);

        var parts = fingerprint.Split('+');
        return string.Join('+', parts.Skip(1).Where(Matters).Prepend(parts[0]));
    }

    public static bool IsBuiltIn(Method method) => method.GetType().Assembly.GetName().Name == BuiltIn;

    private static string AssemblyOf(Method method) =>
        method.GetType().Assembly.ManifestModule.ModuleVersionId.ToString("N")[..12];
}
