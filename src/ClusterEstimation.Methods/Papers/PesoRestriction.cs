using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Peso.Estimation;

namespace ClusterEstimation.Methods.Papers;

/// <summary>The peso paper's experiment with α kept from 0 to 1, which section 6 reports in words alone.</summary>
internal static class PesoRestriction
{
    public const string Name = "restricted";

    private static readonly string[] Sets = ["linear", "polynomial", "optimal"];

    /// <summary>It has the seed of the tables' part, and so its samples.</summary>
    public static PaperPart Part(int replications) => new(
        Name,
        $$"""
        method: peso.monte-carlo
        replications: {{replications}}
        quantiles: [0.01, 0.5]
        fit: {estimator: [{{string.Join(", ", Sets)}}], restrict: true}
        vary: {sample_size: [50, 100, 1000], truth.delta: [0, 0.5, 1]}
        """,
        []);

    /// <param name="comparison">What to add to.</param>
    /// <param name="free">The result with α free.</param>
    /// <param name="restricted">That of <see cref="Part"/>.</param>
    public static Result AddTo(Result comparison, Result free, Result restricted)
    {
        var summary = restricted.Table(SummaryTable.Name);
        List<Case> cases =
        [
            .. from size in summary.Column("sample_size").Distinct()
               from set in Enumerable.Range(1, Sets.Length)
               from delta in summary.Column("truth.delta").Distinct()
               select new Case(size, set, delta),
        ];
        var table = new Table(Name, "T", "set", "δ", "statistic", "value", "mc_se");
        foreach (var one in cases)
        {
            (string Name, Measured Figure)[] figures =
            [
                ("share_on_bound", one.OnBound(restricted)),
                ("alpha_median", one.Read(restricted, "alpha", "q50")),
                ("beta_median", one.Read(restricted, "beta", "q50")),
                ("beta_first_percentile", one.Read(restricted, "beta", "q1")),
                ("beta_mad", one.Read(restricted, "beta", "median_abs_error")),
                ("beta_mad_if_free", one.Read(free, "beta", "median_abs_error")),
            ];
            foreach (var (name, figure) in figures)
                table.Add(one.Size, one.Set, one.Delta, name, figure.Value ?? Datum.Missing, figure.Error ?? Datum.Missing);
        }

        return comparison with
        {
            Findings = [.. comparison.Findings, Finding(cases, free, restricted)],
            Tables = [.. comparison.Tables, table],
        };
    }

    private static string Finding(List<Case> cases, Result free, Result restricted)
    {
        var (calm, feared) = (cases.FindAll(one => one.Delta.Number == 0), cases.FindAll(one => one.Delta.Number > 0));
        int Count(string parameter, string statistic, Func<double?, bool> holds) =>
            feared.Count(one => holds(one.Read(restricted, parameter, statistic).Value));
        var tighter = calm.Count(one =>
            one.Read(restricted, "beta", "median_abs_error").Value < one.Read(free, "beta", "median_abs_error").Value);
        return $"The table '{Name}' keeps α from 0 to 1, with sets 1 to 3. The paper prints no figures for this, but " +
            $"makes four claims. Of {feared.Count} cases with δ > 0, most estimates of α are 1 in " +
            $"{Count("alpha", "q50", median => median == 1)}, the median β is above the truth in " +
            $"{Count("beta", "q50", median => median > 1)}, and so is its first percentile in " +
            $"{Count("beta", "q1", percentile => percentile > 1)}. Of {calm.Count} cases with δ = 0, the " +
            $"restriction makes β more precise in {tighter}.";
    }

    private sealed record Case(Datum Size, int Set, Datum Delta)
    {
        private (string, object)[] Keys => [("sample_size", Size), ("truth.delta", Delta), ("estimator", Sets[Set - 1])];

        public Measured Read(Result result, string parameter, string statistic) =>
            Measured.InSummary(result, [.. Keys, ("parameter", parameter), ("statistic", statistic)]);

        /// <summary>At either bound.</summary>
        public Measured OnBound(Result result)
        {
            if (Measured.Row(result.Table("failures"), [.. Keys, ("cause", PesoReplicator.OnBound)]) is not { } row)
                return new(0);
            var share = row("share").Number!.Value;
            return new(share, Significance.ErrorOfShare(share, row("count").Number!.Value / share));
        }
    }
}
