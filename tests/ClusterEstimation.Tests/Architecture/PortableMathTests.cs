using System.Text.RegularExpressions;

namespace ClusterEstimation.Tests.Architecture;

/// <summary>
/// The platform's maths library differs in its last bits between systems, and Math.NET's special functions call it.
/// </summary>
public partial class PortableMathTests
{
    /// <summary>These cannot change over without moving released results. Add none.</summary>
    private static readonly string[] Released =
    [
        "Jobs/Significance.cs",
        "Jobs/Stages/UpperTail.cs",
        "Methods/Bubbles/ConfidenceSets/DriftSpan.cs",
        "Methods/Bubbles/RootLaw.cs",
        "Methods/Bubbles/Studies/RootLimit.cs",
        "Methods/Learning/Reporting/LearningFigures.cs",
        "Methods/Learning/Reporting/LearningFitResult.cs",
        "Methods/Peso/Model/Fundamental.cs",
        "Methods/Peso/Model/Panel.cs",
        "Methods/Shocks.cs",
        "Methods/Words.cs",
        "Models/Solvers/Brock/PolicyLayout.cs",
        "Numerics/NumericsFingerprint.cs",
    ];

    [Fact]
    public void New_code_that_computes_results_leaves_the_platforms_maths_library_alone()
    {
        string[] projects = ["Numerics", "Jobs", "Models", "Methods"];
        var users =
            from project in projects
            let folder = Repository.File($"src/ClusterEstimation.{project}")
            from file in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
            where PlatformMaths().IsMatch(File.ReadAllText(file))
            select $"{project}/{Path.GetRelativePath(folder, file).Replace('\\', '/')}";
        Assert.Equal(Released, users.Order(StringComparer.Ordinal));
    }

    [GeneratedRegex(@"\b(Math|double)\.(Exp|Log|Pow|Cbrt|A?[Ss]in|A?[Cc]os|A?[Tt]an)\w*\(" +
        @"|\bSpecialFunctions\.|MathNet\.Numerics\.(Distributions|Integration)")]
    private static partial Regex PlatformMaths();
}
