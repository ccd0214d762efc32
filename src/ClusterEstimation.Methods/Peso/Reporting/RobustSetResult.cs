using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Peso.Estimation;
using ClusterEstimation.Methods.Peso.Gmm;

namespace ClusterEstimation.Methods.Peso.Reporting;

/// <summary>What a fit by instruments says of its Anderson-Rubin sets.</summary>
internal sealed class RobustSetResult(PesoResult shared, GmmFit fit)
{
    /// <summary>Of the range from 0 to 1.</summary>
    private const double NarrowRemnant = 0.5;

    private readonly RobustSets _sets = fit.Sets;

    /// <summary>That of the robust test of the extra instruments; NaN where there are none.</summary>
    public double ExtraInstrumentsP => fit.Estimate.Freedom > 0 && _sets.LeastStatistic >= 0
        ? Significance.ChiSquaredPValue(_sets.LeastStatistic, fit.Estimate.Freedom)
        : double.NaN;

    private string InWords => _sets.Pieces.Count == 0 ? "empty" : string.Join(", and ", _sets.Pieces.Select(Describe));

    public IEnumerable<string> Findings()
    {
        var (level, p) = (shared.Settings.Level, ExtraInstrumentsP);
        if (p >= 0)
        {
            yield return $"The robust J test {(Significance.Rejects(p, level) ? "rejects" : "does not reject")} that " +
                $"the equation's error is uncorrelated with every instrument (p = {p:G3}).";
        }

        yield return $"The intervals are {Words.Percent(level)} Anderson-Rubin intervals. They allow for weak " +
            $"instruments, but assume that there is no peso problem. The set for α is {InWords}.";
    }

    public Table Pieces()
    {
        var table = new Table("alpha_set", "piece", "lower", "upper");
        foreach (var (i, piece) in _sets.Pieces.Index())
            table.Add(i + 1, piece.Lower.OrMissing(), piece.Upper.OrMissing());
        return table;
    }

    public IEnumerable<ResultWarning> Warnings()
    {
        var waldWidth = 2 * shared.Critical * fit.Estimate.Errors.Alpha;
        if (_sets.Pieces.Count == 0)
        {
            yield return new(
                "set-is-empty",
                $"Every α{(shared.Settings.Restrict ? " from 0 to 1" : "")} is rejected, so there are no " +
                "Anderson-Rubin intervals. The equation does not hold with these instruments, as happens under a " +
                "peso problem.");
        }
        else if (double.IsInfinity(_sets.Alpha.Width))
        {
            yield return new(
                "set-is-unbounded",
                "The instruments are too weak to bound α, β or ν, so no Anderson-Rubin intervals are reported. Do " +
                "not use Wald intervals instead. If α must be from 0 to 1, 'restrict: true' gives bounded ones.");
        }
        else if (fit.Estimate.Freedom > 0 && !shared.Settings.Restrict && _sets.Alpha.Width < waldWidth / 2)
        {
            yield return new(
                "set-is-narrow",
                "The set for α is under half as wide as the Wald interval, but that is no sign of precision. The set " +
                "shrinks when the extra instruments come near to being rejected.");
        }
        else if (fit.Estimate.IsOnBound && _sets.Alpha.Width < NarrowRemnant)
        {
            yield return new(
                "set-is-narrow",
                "The sets for α, β and ν are short only because 'restrict' has cut off the values that fit best. " +
                "That is no sign of precision: the data come near to rejecting every α from 0 to 1.");
        }

        var excluded = Coefficients.Names.Where((_, i) => _sets[i].Excludes(fit.Estimate.Values[i]));
        if (string.Join(", ", excluded) is { Length: > 0 } names)
        {
            yield return new(
                "estimate-outside-set",
                $"The estimate of {names} lies outside its Anderson-Rubin interval, so do not report it. Weak " +
                "instruments, or an α that is held at a bound, can move an estimate far.");
        }

        if (_sets.Pieces.Count > 1)
        {
            var spanned = double.IsFinite(_sets.Alpha.Width)
                ? " The reported interval spans them all, with the rejected values between."
                : "";
            yield return new(
                "set-is-split", $"The set for α has {_sets.Pieces.Count} pieces, which the table alpha_set lists.{spanned}");
        }
    }

    private static string Describe(Interval piece) => (double.IsFinite(piece.Lower), double.IsFinite(piece.Upper)) switch
    {
        (true, true) => $"{piece.Lower:G4} to {piece.Upper:G4}",
        (true, false) => $"everything above {piece.Lower:G4}",
        (false, true) => $"everything below {piece.Upper:G4}",
        _ => "the whole line",
    };
}
