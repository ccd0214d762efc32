using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Language;

/// <summary>
/// A model's <c>parameters</c>: a number for each fixed one, and a start with bounds for each free one.
/// </summary>
internal sealed class ParameterDeclarations(Graph graph, Names names)
{
    public List<Parameter> Free { get; } = [];

    /// <summary>The start of each free parameter and the value of each fixed one.</summary>
    public OrderedDictionary<string, double> Values { get; } = [];

    public void Declare(Block model)
    {
        foreach (var (name, written) in model.Entries("parameters"))
        {
            var symbol = names.Declare(name, NameKind.Parameter);
            var own = Block.OrShorthand(written, $"{name.Key}.{name.Text}", shorthandFor: "value");
            symbol.Term = Read(name, own);
        }
    }

    private int Read(Source name, Block own)
    {
        RecordType.RefuseUnknownKeys(own.Node, own.Key, ["start", "min", "max", "value"]);
        var min = own.Value<double>("min") ?? double.NegativeInfinity;
        var max = own.Value<double>("max") ?? double.PositiveInfinity;
        if (own.Value<double>("value") is { } value)
        {
            Values[name.Text] = value;
            return graph.Number(value);
        }

        const string NoStart = "is missing. Write {start, min, max} to estimate a parameter, or a number to fix it.";
        var start = own.Value<double>("start") ?? throw own.Error("start", NoStart);
        if (min >= max)
            throw own.Error("min", $"must be below max, {max}. To fix a parameter, write its number alone.");
        if (start < min || start > max)
            throw own.Error("start", $"{start} is not between min and max, {min} and {max}.");
        if (Free.Count == ModelLimits.FreeParameters)
            throw name.Error($"a model may have at most {ModelLimits.FreeParameters} free parameters.");

        Values[name.Text] = start;
        Free.Add(new Parameter(name.Text, start, min, max));
        return graph.Leaf(Op.Parameter, Free.Count - 1);
    }
}
