using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Models.Language;

namespace ClusterEstimation.Methods.Regression.Formulas;

/// <summary><see cref="RegressionOptions"/>, checked and with their defaults filled in.</summary>
internal sealed class Specification
{
    public const string Sargan = "sargan", J = "j", FirstStageF = "first-stage-f";

    private const int MostDummies = 1000;
    private const long MostNumbers = 1L << 26;

    private readonly string _prefix;

    /// <param name="options">As written.</param>
    /// <param name="model">Null on real data.</param>
    /// <param name="prefix">Goes before their keys.</param>
    /// <param name="usualDraws">Of a bootstrap.</param>
    public Specification(RegressionOptions options, IModelNames? model, string prefix, int usualDraws)
    {
        (_prefix, Level, Draws) = (prefix, options.Level, options.Draws ?? usualDraws);
        Formula = new Formula(options.Formula.Source);
        Clusters = [.. (options.Cluster ?? []).SelectMany(cluster => Factor.AllOf(cluster.Source))];
        if (Clusters.Count > 2 || (Clusters is [var first, var second] && first.Name == second.Name))
            throw Clusters[^1].Source.Error("errors can be clustered by one variable, or by two different ones.");
        Procedures = Cross(options);
        Procedures.ForEach(Check);

        var tests = (options.Tests ?? []).ToLookup(test => test.Text is Sargan or J or FirstStageF);
        if (options.Tests?.Count > ModelLimits.Entries)
            throw Error("tests", $"there may be at most {ModelLimits.Entries}.");
        SettingChecks.RequireDistinct([.. (options.Tests ?? []).Select(test => test.Text)], $"{prefix}tests", mayBeEmpty: true);
        Tests = [.. tests[false].Select(test => NamedTest.Read(test.Source, Formula, model))];
        Diagnostics = [.. tests[true].Select(RequireDiagnostic)];
        if (Procedures.TrueForAll(one => one.Estimator == Estimator.AndersonRubin)
            && Tests.FirstOrDefault(test => !SuitsAndersonRubin(test)) is { } other)
        {
            throw other.Source.Error(
                "Anderson-Rubin tests only a value of the endogenous regressor, "
                + $"as in '{Formula.Endogenous[0].Name} = 0'.");
        }
    }

    public Formula Formula { get; }

    public IReadOnlyList<Factor> Clusters { get; }

    public List<Procedure> Procedures { get; }

    public IReadOnlyList<NamedTest> Tests { get; }

    /// <summary>The tests of the instruments that were named. If any was, a study leaves out the others.</summary>
    public IReadOnlyList<string> Diagnostics { get; }

    public double Level { get; }

    public int Draws { get; }

    public double Size => Significance.Size(Level);

    /// <summary>The instruments beyond those that identification takes.</summary>
    public int SpareInstruments => Formula.Instruments.Count - Formula.Endogenous.Count;

    public static string OveridentificationName(Procedure procedure) => procedure.Estimator == Estimator.Gmm ? J : Sargan;

    public string FirstStageName(int endogenous) =>
        Formula.Endogenous.Count == 1 ? FirstStageF : $"{FirstStageF}({Formula.Endogenous[endogenous].Name})";

    public bool SuitsAndersonRubin(NamedTest test) =>
        test.Restriction is { Count: 1, Tail: Tail.TwoSided } && test.Coefficients.SequenceEqual([Formula.Exogenous.Count]);

    /// <summary>Says so if the effects have more levels than the errors or the estimator can take; otherwise null.</summary>
    public string? WhyTooLarge(RegressionRows rows)
    {
        foreach (var procedure in Procedures.Where(_ => rows.Effects.Count > 0))
        {
            var effects = procedure.EffectsOf(rows);
            if (effects.Dummies > MostDummies || (long)rows.Count * effects.Dummies > MostNumbers)
            {
                var which = procedure.IsLikelihood ? "every effect" : "an effect that is not nested in the clusters";
                return $"{procedure.Label} keeps {which} as dummies, of which there would be {effects.Dummies:N0} on {rows.Count:N0} rows. "
                    + $"The limits are {MostDummies:N0} dummies, and {MostNumbers:N0} rows times dummies. "
                    + "ols/cr1 has neither.";
            }

            if (procedure.Errors is ErrorKind.Hc2 or ErrorKind.Hc3 && effects.Absorbed is [_, { Count: > EffectLeverage.MostLevels }])
                return $"{procedure.Label} needs one of two effects to have at most {EffectLeverage.MostLevels:N0} levels. Use hc1 or cr1.";
        }

        return null;
    }

    private SettingException Error(string key, string problem) => new(_prefix + key, problem);

    /// <summary>Each estimator with each kind of errors that it can have. None that was asked for may go unused.</summary>
    private List<Procedure> Cross(RegressionOptions options)
    {
        var estimators = options.Estimator ?? [Formula.Endogenous.Count > 0 ? Estimator.TwoStage : Estimator.Ols];
        SettingChecks.RequireDistinct(estimators, $"{_prefix}estimator", mayBeEmpty: false);
        SettingChecks.RequireDistinct(options.Errors ?? [default], $"{_prefix}errors", mayBeEmpty: false);
        List<Procedure> all =
        [
            .. from estimator in estimators
               from errors in options.Errors ?? [UsualErrors(estimator)]
               let procedure = new Procedure(estimator, errors)
               where procedure.Exists
               select procedure with { Lag = options.Lag, CountsNested = options.CountNested, CriticalValues = options.CriticalValues },
        ];
        foreach (var estimator in estimators.Except(all.Select(procedure => procedure.Estimator)))
        {
            var possible = Enum.GetValues<ErrorKind>().Where(errors => new Procedure(estimator, errors).Exists)
                .Select(errors => ChoiceType.Word(errors));
            throw Error("errors", $"{ChoiceType.Word(estimator)} can have only {string.Join(", ", possible)}.");
        }

        foreach (var errors in (options.Errors ?? []).Except(all.Select(procedure => procedure.Errors)))
        {
            throw Error("errors",
                $"{ChoiceType.Word(errors)} is not defined for "
                + $"{Words.And([.. estimators.Select(one => ChoiceType.Word(one))])}.");
        }

        return all;
    }

    private ErrorKind UsualErrors(Estimator estimator) => (estimator, Clusters.Count) switch
    {
        (Estimator.AndersonRubin, _) => ErrorKind.Classical,
        (Estimator.Gmm, 0) => ErrorKind.Hc0,
        (Estimator.Gmm, _) => ErrorKind.Cr0,
        (_, 0) => ErrorKind.Classical,
        _ => ErrorKind.Cr1,
    };

    private void Check(Procedure procedure)
    {
        var (estimator, errors) = (ChoiceType.Word(procedure.Estimator), ChoiceType.Word(procedure.Errors));
        if (procedure.UsesInstruments && Formula.Endogenous.Count == 0)
            throw Formula.Source.Error($"{estimator} needs instruments, as in 'y ~ x | w ~ z1 + z2'.");
        if (procedure.IsLikelihood && Formula.Endogenous.Count > 0)
            throw Formula.Source.Error($"{estimator} cannot use instruments.");
        if (procedure.Estimator == Estimator.AndersonRubin && Formula.Endogenous.Count > 1)
            throw Formula.Source.Error($"{estimator} takes one endogenous regressor.");
        if (procedure.NeedsClusters && Clusters.Count == 0)
            throw Error("errors", $"{errors} needs 'cluster', the variable that the errors are clustered by.");
        if (Clusters.Count == 2
            && (procedure.IsWild || procedure.Errors == ErrorKind.Cr3
                || (procedure.NeedsClusters && procedure.Estimator == Estimator.Gmm)))
        {
            throw Clusters[1].Source.Error(
                $"{procedure.Label} is clustered in one way only. For two ways, use cr1 with any estimator but gmm.");
        }

        if (procedure.IsWild)
            SettingChecks.RequireDraws(Draws, $"{_prefix}draws", Level, Tail.Upper);
    }

    private string RequireDiagnostic(Phrase test)
    {
        var fits = Procedures.FindAll(one => one.UsesInstruments && one.Estimator != Estimator.AndersonRubin);
        if (!fits.Exists(procedure => test.Text == FirstStageF || test.Text == OveridentificationName(procedure)))
        {
            throw test.Source.Error(
                $"{test.Text} comes with "
                + $"{test.Text switch { J => "gmm", Sargan => "2sls, liml or fuller", _ => "2sls, liml, fuller or gmm" }}.");
        }

        return test.Text == FirstStageF || SpareInstruments > 0
            ? test.Text
            : throw test.Source.Error($"{test.Text} needs more instruments than endogenous regressors.");
    }
}
