namespace ClusterEstimation.Reports;

/// <summary>The Greek letters that LaTeX has names for.</summary>
internal static class Greek
{
    private const string Letters = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ";

    private static readonly string[] Names =
    [
        .. "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau".Split(' '),
        .. "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".Split(' '),
    ];

    public static char? LetterOf(string name) => Array.IndexOf(Names, name) is >= 0 and var place ? Letters[place] : null;

    public static string? NameOf(int letter) =>
        letter <= char.MaxValue && Letters.IndexOf((char)letter, StringComparison.Ordinal) is >= 0 and var place
            ? Names[place]
            : null;
}
