using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods;

/// <summary>The table that every fit has.</summary>
internal static class EstimatesTable
{
    public const string Name = "estimates";

    public static Table Create(params string[] moreColumns) => new(Name, ["parameter", "estimate", "se", .. moreColumns]);

    /// <summary>An error or bound that is not finite becomes null, and it is for the fit to say why.</summary>
    public static void AddEstimate(this Table table, string parameter, Datum estimate, params double[] errorsAndBounds) =>
        table.Add([parameter, estimate, .. errorsAndBounds.Select(number => number.OrMissing())]);
}
