using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Models.Language;

namespace ClusterEstimation.Methods.Regression.Formulas;

/// <summary>Signs that a formula or its settings do not say what was meant.</summary>
internal sealed class SpecificationWarnings(Specification specification)
{
    private Formula Formula => specification.Formula;

    public IEnumerable<ResultWarning> All() => [.. OfProducts(), .. OfUnusedSettings()];

    /// <summary>Terms of which R would make several.</summary>
    private IEnumerable<ResultWarning> OfProducts()
    {
        bool IsTerm(Syntax side) => Formula.Variables.Any(other => other.Syntax.Shape == side.Shape);
        static bool IsSum(Syntax side) => side is BinarySyntax { Operator: "+", Left: not NumberSyntax, Right: not NumberSyntax };
        foreach (var term in Formula.Variables.SkipLast(1))
        {
            if (term.Syntax is BinarySyntax { Operator: "*" or ":" or "^" } of && (IsSum(of.Left) || IsSum(of.Right)))
            {
                yield return new(
                    "product-only",
                    $"{term.Name} is one regressor: unlike R, the sum is not multiplied out. If that is meant, "
                    + "put it in I().");
            }
            else if (term.Syntax is BinarySyntax { Operator: "*", Left: NameSyntax, Right: NameSyntax } product
                && !term.Source.Text.StartsWith('(') && !(IsTerm(product.Left) && IsTerm(product.Right)))
            {
                yield return new(
                    "product-only",
                    $"{term.Name} is the product alone: unlike R, it does not add its two factors. Add them, "
                    + "or write ':' for '*'.");
            }
        }
    }

    private IEnumerable<ResultWarning> OfUnusedSettings()
    {
        if (specification.Clusters.Count > 0
            && !specification.Procedures.Exists(procedure => procedure.NeedsClusters || procedure.IsWild))
        {
            yield return new(
                "cluster-unused",
                "'cluster' is given, but these standard errors are not clustered. cr1, cr3 and wild are.");
        }

        if (specification.Procedures.TrueForAll(procedure => procedure is { Lag: not null, Errors: not ErrorKind.NeweyWest }))
            yield return new("lag-unused", "'lag' is given, but only 'errors: newey-west' uses it.");
    }
}
