namespace ClusterEstimation.Models.Terms;

/// <summary>How many rows before and after its own date an expression reads.</summary>
internal sealed record Window(int Lags, int Leads)
{
    public int Depth => Lags + Leads;

    public static Window Of(Graph graph, IEnumerable<int> terms)
    {
        List<int> shifts = [0, .. graph.Leaves(Op.Variable, terms).Select(term => term.B)];
        return new(-shifts.Min(), shifts.Max());
    }
}
