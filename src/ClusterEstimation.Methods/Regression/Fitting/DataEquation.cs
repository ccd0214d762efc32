using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Methods.Regression.Formulas;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Methods.Regression.Fitting;

/// <summary>A specification with its names taken for the columns of a table.</summary>
internal sealed class DataEquation
{
    private const int UsualDraws = 9999;
    private const long MostNumbers = 1L << 26;

    private readonly TermBinder _binder;

    public DataEquation(RegressionOptions options)
    {
        Specification = new Specification(options, model: null, prefix: "", UsualDraws);
        _binder = new TermBinder(Formula.Source, model: null);

        // The outcome first, since its column is the one that a search for the periods must pass over.
        if (!Graph.Varies(_binder.Bind(Formula.Outcome)))
            throw Formula.Outcome.Source.Error(0, "the outcome must be made of a column of the data.");
        var byIsLabel = Formula.Effects.Concat(Specification.Clusters).SelectMany(factor => factor.Parts)
            .ToLookup(part => part.Syntax is NameSyntax { Arguments: null });
        (Labels, Computed) = ([.. byIsLabel[true].DistinctBy(part => part.Name)], [.. Formula.Variables, .. byIsLabel[false]]);
        Terms = [.. Computed.Select(_binder.Bind)];
    }

    public Specification Specification { get; }

    public Formula Formula => Specification.Formula;

    /// <summary>The effects and clusters that are a column alone, which may hold text.</summary>
    public IReadOnlyList<FormulaTerm> Labels { get; }

    /// <summary>The formula's variables, and then the effects and clusters that are expressions.</summary>
    public IReadOnlyList<FormulaTerm> Computed { get; }

    /// <summary>Those in <see cref="Graph"/>.</summary>
    public int[] Terms { get; }

    public Graph Graph => _binder.Graph;

    /// <summary>The graph's variables.</summary>
    public IReadOnlyList<NamedColumn> Columns => _binder.Columns;

    public bool NeedsTime =>
        Window.Of(Graph, Terms).Depth > 0 || Specification.Procedures.Exists(one => one.Errors == ErrorKind.NeweyWest);

    public TableRequest Request =>
        new([.. Columns.Select(column => column.Name)], [.. Labels.Select(label => label.Name)], NeedsTime, Blame);

    public void RequireRoomFor(int rows)
    {
        if ((long)rows * Terms.Length > MostNumbers)
            throw new SettingException("data", $"{rows:N0} rows times {Terms.Length} terms is over the limit of {MostNumbers:N0}.");
    }

    private InputException Blame(string name, string problem) =>
        Columns.FirstOrDefault(column => column.Name == name)?.Error(problem)
            ?? Labels.First(label => label.Name == name).Source.Error(0, problem);
}
