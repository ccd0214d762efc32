using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Methods.Regression.Formulas;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Methods.Regression.Simulating;

/// <summary>A coefficient that a study reports.</summary>
/// <param name="Name">As the formula spells it.</param>
/// <param name="Index">Among the formula's.</param>
/// <param name="Truth">NaN if it has none.</param>
internal sealed record ReportedCoefficient(string Name, int Index, double Truth);

/// <summary>One block under a study's <c>fit</c>, with its names bound to the true model.</summary>
internal sealed class FittedBlock
{
    private const int UsualDraws = 399;

    private readonly EstimateBinder _statistics;

    /// <param name="fit">As written.</param>
    /// <param name="common">The true coefficients of the whole study, of which this takes those that its formula has.</param>
    /// <param name="process">The true model.</param>
    /// <param name="binder">Shared by all blocks.</param>
    public FittedBlock(StudyFit fit, IReadOnlyDictionary<string, Phrase>? common, TrueProcess process, TermBinder binder)
    {
        (Options, Specification) = (fit, new Specification(fit, process, "fit.", UsualDraws));
        (Roles, Terms) = (Formula.Roles, [.. Formula.Variables.Select(binder.Bind)]);
        _statistics = new EstimateBinder(Formula, process);
        Statistics =
        [
            .. from one in (fit.Statistics ?? new Dictionary<string, Phrase>()).OrderBy(one => one.Key, StringComparer.Ordinal)
               select (Checked(one.Key, one.Value), _statistics.Bind(new Piece(one.Value.Source, ""))),
        ];

        var truths = (fit.Coefficients ?? common ?? new Dictionary<string, Phrase>()).ToLookup(one => IndexOf(one.Key, one.Value));
        if (fit.Coefficients is not null && truths[-1].FirstOrDefault() is ({ } unknown, var place))
            throw NoSuchCoefficient(unknown, place, [this]);
        if (truths.FirstOrDefault(same => same.Key >= 0 && same.Count() > 1) is { } twice)
            throw twice.Last().Value.Source.Error("this coefficient is given twice.");
        var namesNothing = fit is { Coefficients: null, Tests: null, Statistics: null } && common is null;
        Coefficients =
        [
            .. from term in Formula.Regressors.Index()
               where namesNothing || truths.Contains(term.Index)
               select new ReportedCoefficient(
                   term.Item.Name, term.Index, namesNothing ? double.NaN : process.Evaluate(truths[term.Index].First().Value.Source)),
        ];
        Wanted = FindWanted();
    }

    public StudyFit Options { get; }

    public Specification Specification { get; }

    public Formula Formula => Specification.Formula;

    public Roles Roles { get; }

    /// <summary>The formula's variables, in the shared graph.</summary>
    public int[] Terms { get; }

    public IReadOnlyList<ReportedCoefficient> Coefficients { get; }

    /// <summary>With their terms in <see cref="StatisticGraph"/>.</summary>
    public IReadOnlyList<(string Name, int Term)> Statistics { get; }

    public Graph StatisticGraph => _statistics.Graph;

    /// <summary>The coefficients whose errors are needed.</summary>
    public int[] Wanted { get; }

    public static InputException NoSuchCoefficient(string name, Phrase place, IEnumerable<FittedBlock> blocks)
    {
        var known = blocks.SelectMany(block => block.Formula.Regressors).Select(term => term.Name).Distinct();
        return place.Source.Error($"no formula has the term {Wording.Quote(name)}. {Wording.Suggest(name, known, "terms")}");
    }

    /// <summary>The coefficient that a key of <c>coefficients</c> names; −1 if the formula has none such.</summary>
    public int IndexOf(string key, Phrase place) => Formula.Regressors.ToList().FindIndex(term => term.Name == key) is >= 0 and var same
        ? same
        : Formula.IndexOf(new Piece(new Source(new ScalarNode(place.Source.Node.Place, key), place.Source.Key), "").Parse());

    /// <summary>Its name, followed by whichever of the estimator and the errors it has several of.</summary>
    public string LabelOf(Procedure procedure)
    {
        var all = Specification.Procedures;
        var estimator = all.Exists(other => other.Estimator != procedure.Estimator) ? $"/{ChoiceType.Word(procedure.Estimator)}" : "";
        var errors = all.Exists(other => other.Errors != procedure.Errors) ? $"/{ChoiceType.Word(procedure.Errors)}" : "";
        return Options.Name is { } name ? name + estimator + errors : procedure.Label;
    }

    private static string Checked(string name, Phrase statistic) => name.Length is > 0 and <= ModelLimits.NameLength
        ? name
        : throw statistic.Source.Error($"a statistic's name has from 1 to {ModelLimits.NameLength} characters.");

    /// <summary>A two-way covariance is repaired as a whole, so it needs them all.</summary>
    private int[] FindWanted()
    {
        var inStatistics = StatisticGraph.Leaves(Op.Variable, Statistics.Select(statistic => statistic.Term)).Select(leaf => leaf.A);
        int[] named =
        [
            .. Coefficients.Select(coefficient => coefficient.Index).Union(Specification.Tests.SelectMany(test => test.Coefficients))
                .Union(inStatistics).DefaultIfEmpty().Order(),
        ];
        return Specification.Clusters.Count == 2 ? [.. Enumerable.Range(0, Formula.Regressors.Count)] : named;
    }
}
