using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Peso.Estimation;
using ClusterEstimation.Methods.Peso.Gmm;

namespace ClusterEstimation.Methods.Peso.Reporting;

/// <summary>What a fit reports whatever its estimator: the autoregression, the tests of δ = 0, and the preliminary c and δ.</summary>
internal sealed record PesoResult(PesoFitSettings Settings, PesoSeries Series, LinearityTests? Tests)
{
    /// <summary>Above this autocorrelation of its residuals, a test's rejection is no evidence.</summary>
    private const double MostAutocorrelation = 0.5;

    /// <summary>Null where there is no test.</summary>
    public bool? RejectsLinearity => (Tests is { SupP: >= 0 } ? Tests.SupP : Tests?.ResetP) is { } p and >= 0 ? Significance.Rejects(p, Settings.Level) : null;

    /// <summary>Whether the test rejects, in the model's direction, and can be trusted. Null where there is none.</summary>
    public bool? SuggestsShift =>
        RejectsLinearity is { } rejects ? rejects && !Tests!.BendsWrongly && !IsTooAutocorrelated : null;

    public double Critical => Significance.CriticalValue(Settings.Level);

    private bool IsTooAutocorrelated => Tests?.Autocorrelation > MostAutocorrelation;

    private bool HasUnevenResiduals => Tests?.EvenVarianceP < ResidualChecks.Size;

    public static Table CreateEstimates() => EstimatesTable.Create("lower", "upper", "wald_lower", "wald_upper");

    /// <summary>Adds a row to that table. Where no interval is recommended, Wald's takes its place.</summary>
    public void AddEstimate(Table table, string name, double value, double error, Interval? recommended)
    {
        var wald = Interval.Around(value, Critical * error);
        var (lower, upper) = recommended ?? wald;
        table.AddEstimate(name, value, error, lower, upper, wald.Lower, wald.Upper);
    }

    public Result AddTo(Result own)
    {
        var (ar, values) = (Series.Autoregression, new OrderedDictionary<string, Datum>(own.Values));
        var autoregression = new Table("autoregression", "coefficient", "value");
        foreach (var (name, value) in ar.Phi.Select((phi, i) => ($"phi{i + 1}", phi)).Prepend(("mu", ar.Mu)).Append(("sigma_eta", ar.Sigma)))
            autoregression.Add(name, value);
        var result = own with
        {
            Findings = [$"{Words.Span(Settings.Data.Y)}, on {Settings.Data.X.Name}{(Settings.Fall ? ", both negated" : "")}.", .. Verdict(), .. own.Findings],
            Values = values,
            Tables = [.. own.Tables, .. TestTable(values), autoregression],
            Warnings = [.. own.Warnings, .. Warnings()],
        };
        return AddPreliminary(result, values);
    }

    private static string Feared(bool isFall) => isFall ? "fall" : "rise";

    private IEnumerable<string> Verdict()
    {
        if (RejectsLinearity is not { } rejects)
            yield break;
        var (name, p) = Tests!.SupP >= 0 ? ("The sup test", Tests.SupP) : ("RESET", Tests.ResetP);
        var (y, x, feared) = (Settings.Data.Y.Name, Settings.Data.X.Name, Feared(Settings.Fall));
        var close = Words.IfClose(Tests.SupP, Significance.ErrorOfShare(Tests.SupP, Settings.Draws), Settings.Level);
        var outcome = $"{name} {(rejects ? "rejects" : "does not reject")} that {y} is linear in {x} and its lags, " +
            $"as it is when no shift is feared (δ = 0; p = {p:G3}){close}.";
        var meaning = !rejects ? "There is no sign of a peso problem, though a small one could go unseen."
            : IsTooAutocorrelated ? "But its residuals are so autocorrelated that this is no evidence of a peso problem."
            : Tests.BendsWrongly ? $"But {y} bends the wrong way for a feared {feared} in {x}."
            : double.IsNaN(Tests.SupP) ? "Any nonlinearity could be the cause."
            : HasUnevenResiduals ? "The price bends as a peso problem would have it, but uneven noise may be the cause."
            : "The price bends as a peso problem would have it.";
        yield return $"{outcome} {meaning}";
    }

    private Table[] TestTable(OrderedDictionary<string, Datum> values)
    {
        if (Tests is null)
            return [];
        (values["sup_c"], values["residual_autocorrelation"]) = (Tests.Threshold.OrMissing(), Tests.Autocorrelation.OrMissing());
        var table = new Table("tests", "test", "statistic", "p_value", "mc_se");
        table.Add("reset", Tests.Reset.OrMissing(), Tests.ResetP.OrMissing(), 0);
        table.Add("sup", Tests.Sup.OrMissing(), Tests.SupP.OrMissing(), Significance.ErrorOfShare(Tests.SupP, Settings.Draws).OrMissing());
        return [table];
    }

    private Result AddPreliminary(Result result, OrderedDictionary<string, Datum> values)
    {
        var estimator = new GmmEstimator(Settings, Series.X.Length, hasPowers: false);
        estimator.Load(Series.Y, Series.X);
        List<RoughFit> fits = [.. estimator.Preliminary(Series).Where(fit => double.IsFinite(fit.Criterion + fit.Delta))];
        if (fits.Count == 0)
            return result;
        var (best, table) = (fits.MinBy(fit => fit.Criterion), new Table("preliminary", "c", "criterion", "delta", "is_least"));
        fits.ForEach(fit => table.Add(fit.C, fit.Criterion, fit.Delta, fit == best));
        (values["preliminary_c"], values["preliminary_delta"]) = (best.C, best.Delta);
        var figure = new LineFigure
        {
            Name = table.Name,
            Table = table.Name,
            X = new("c", "c"),
            YLabel = "Sargan statistic",
            Lines = [new("criterion", "Criterion")],
            Marks = new("is_least", "Preliminary c"),
            Caption = "The GMM criterion when the chance of crossing c in the next period is an instrument.",
        };
        ResultWarning rough = new(
            "preliminary-are-rough",
            "preliminary_c and preliminary_delta are not consistent estimates, so do not report them. δ can be off " +
            "many times over.");
        return result with { Tables = [.. result.Tables, table], Figures = [.. result.Figures, figure], Warnings = [.. result.Warnings, rough] };
    }

    private IEnumerable<ResultWarning> Warnings()
    {
        if (!Series.IsStationary)
            yield return new(
                "not-stationary",
                "The fitted autoregression of x is not stationary, so no standard error or p-value holds. There is " +
                "no sup test.");
        else if (Series.X.Length * (1 - Series.Autoregression.Phi.Sum()) < 14)
            yield return new(
                "near-unit-root",
                "x may have a unit root, which would invalidate the standard errors and tests. Its coefficients add " +
                $"up to {Series.Autoregression.Phi.Sum():G4}.");
        if (new PesoSeries(Series.Y, Series.X, Settings.Lags + 1).LastLagRatio is var ratio && Math.Abs(ratio) > 1.96)
        {
            yield return new(
                "too-few-lags",
                "x seems to need more lags, so the tests and the likelihood can be far wrong. One more lag has a " +
                $"t-ratio of {ratio:F1}.");
        }

        if (Tests is null)
            yield break;
        if (double.IsNaN(Tests.Reset))
            yield return new("exactly-linear", "y is exactly linear in x and its lags, so δ = 0 and there is nothing to test.");
        if (Tests.AutocorrelationP < SerialCorrelation.Size)
        {
            yield return new(
                "residual-autocorrelation",
                $"The tests' residuals are autocorrelated ({Tests.Autocorrelation:F2} at lag 1), so both tests of δ " +
                "= 0 reject too often. RESET rejects about 20% of true nulls at 0.8, and 75% at 0.96 with a " +
                "persistent x.");
        }

        if (HasUnevenResiduals)
        {
            yield return new(
                "residual-variance",
                "The variance of the tests' residuals changes over time or with x, so both tests can reject δ = 0 " +
                "far too often.");
        }

        if (RejectsLinearity != true)
            yield break;
        if (Tests.BendsWrongly && !IsTooAutocorrelated)
        {
            yield return new(
                "wrong-direction",
                "The price bends the wrong way for the feared shift: the sup test implies δ < 0. If a " +
                $"{Feared(!Settings.Fall)} in x is feared, set 'fall: {(Settings.Fall ? "false" : "true")}'.");
        }

        yield return new(
            "rejection-is-not-proof",
            "A rejection does not prove a peso problem: any nonlinearity, or autocorrelated or heteroskedastic " +
            "errors, can cause it.");
    }
}
