using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Methods.SimulatedMoments.Moments;

/// <summary>With p_t = E_t[x], E[p_t w] = E[x w] holds only where w is known at t.</summary>
/// <remarks>Duffie and Singleton (1990), section 6.</remarks>
internal static class PriceRule
{
    /// <summary>Null if iterated expectations apply to the moment; otherwise what it would have to be.</summary>
    public static string? Breach(Graph graph, int moment, Func<int, bool> isPrice)
    {
        // For each term, the date of its earliest price, and the latest date of anything else in it.
        var dates = new Dictionary<int, (int? Price, int Known)>();
        foreach (var id in graph.Reach(moment))
        {
            var term = graph[id];
            if (term.Arity == 0)
            {
                dates[id] = term.Op switch
                {
                    Op.Variable when isPrice(term.A) => (term.B, int.MinValue),
                    Op.Variable => (null, term.B),
                    _ => (null, int.MinValue),
                };
                continue;
            }

            var parts = Array.ConvertAll(term.Operands, operand => dates[operand]);
            var price = parts.Min(part => part.Price);
            dates[id] = (price, parts.Max(part => part.Known));
            if (price is null || term.Op is Op.Add or Op.Subtract or Op.Negate)
                continue;

            // The operand that acts as the price's coefficient.
            int? factor = term.Op switch
            {
                Op.Multiply => parts[0].Price is null ? 0 : 1,
                Op.Divide => 1,
                Op.If => 0,
                _ => null,
            };
            if (factor is not { } other || parts[other].Price is not null)
                return "is linear in prices, which a square, or any other function of one, is not";
            if (parts[other].Known > price)
                return "multiplies it by what is known at the price's own date, and not by anything later";
        }

        return null;
    }
}
