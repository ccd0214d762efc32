using ClusterEstimation.Models.Language;

namespace ClusterEstimation.Models.Processes;

/// <summary>A model's <c>system</c>. Each name in it that has no other meaning is one of its variables.</summary>
/// <remarks>It takes over any of the model's other equations whose variable it uses, since agents forecast that too.</remarks>
internal sealed class SystemDeclarations
{
    /// <param name="model">The model's block.</param>
    /// <param name="names">With its parameters, constants, shocks and observed variables.</param>
    /// <param name="others">Those under <c>equations</c>.</param>
    /// <param name="declare">Declares a latent variable.</param>
    public SystemDeclarations(Block model, Names names, List<WrittenEquation> others, Func<Source, NameSyntax, Symbol> declare)
    {
        Equations = [.. model.Texts("system").Select(WrittenEquation.Of)];
        var given = model.Texts("given").Select(name => name.Text).ToHashSet();
        bool IsVariable(NameSyntax name) => names.Symbols.GetValueOrDefault(name.Name) is { } known
            ? known.Kind == NameKind.Variable
            : name.IsShifted && (name.Arguments is null || !IsFunction(name.Name));

        void Meet(Source source, NameSyntax name)
        {
            if (!IsVariable(name) || Variables.ContainsKey(name.Name))
                return;
            if (given.Contains(name.Name))
                throw source.Error(name.Offset, $"agents must forecast '{name.Name}', so it needs an equation, and cannot be given.");
            Variables[name.Name] = names.Symbols.GetValueOrDefault(name.Name) ?? declare(source, name);
            Equations.AddRange(others.Where(other => ((NameSyntax)other.Left).Name == name.Name));
        }

        // Those that stand alone on the left come first, so that results list them in the order of their equations.
        foreach (var (source, left, _) in Equations.Where(equation => equation.Left is NameSyntax).ToList())
            Meet(source, (NameSyntax)left);
        for (var i = 0; i < Equations.Count; i++)
        {
            foreach (var name in Equations[i].Left.Names.Concat(Equations[i].Right.Names))
                Meet(Equations[i].Source, name);
        }

        if (Variables.Count != Equations.Count)
        {
            throw model.Error(
                "system",
                $"it has {Equations.Count} equations for {Variables.Count} variables: {string.Join(", ", Variables.Keys)}. "
                + "Any name that is no parameter, constant or shock counts as a variable.");
        }
    }

    public List<WrittenEquation> Equations { get; }

    public OrderedDictionary<string, Symbol> Variables { get; } = [];

    private static bool IsFunction(string name) =>
        ExpressionBinder.Functions.Contains(name) || ExpressionBinder.LaterFunctions.Contains(name);
}
