using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Simulation;

/// <summary>What to simulate of a panel. Each unit is recorded from some dates before its first row to some after its last.</summary>
/// <param name="Process">The equations.</param>
/// <param name="Shape">The units and their rows.</param>
/// <param name="Recorded">The variables to record.</param>
/// <param name="Margins">The dates to record before and after each unit's rows.</param>
internal sealed record PanelPlan(Process Process, PanelShape Shape, int[] Recorded, Window Margins)
{
    /// <summary>The steps before date 1.</summary>
    public int Burn { get; init; }

    /// <summary>The shocks that every replication shares with the first.</summary>
    public IReadOnlySet<int> FixedShocks { get; init; } = new HashSet<int>();

    /// <summary>The recorded variables and all whose past they depend on.</summary>
    public int[] Stored => Process.Closure(Recorded);

    /// <summary>The longest lag in their equations.</summary>
    public int History => Window.Of(Process.Graph, Process.StepTerms(Recorded)).Lags;

    /// <summary>The recorded rows of all units.</summary>
    public long Rows => Shape.Rows + ((long)Shape.Units * Margins.Depth);

    public long Steps => Rows + ((long)Shape.Units * Burn);

    /// <summary>The columns of the shocks that some variables depend on, at any date.</summary>
    public static int[] ShocksOf(Process process, IEnumerable<int> variables)
    {
        var stored = process.Closure(variables);
        var initial = stored.Select(variable => process.Variables[variable].Initial).OfType<int>();
        return [.. process.Graph.Leaves(Op.Shock, [.. process.StepTerms(stored), .. initial]).Select(shock => shock.A)];
    }

    /// <summary>How many dates before the first step a variable has values that are true to the model.</summary>
    /// <remarks>They are those that the equations start from, or that of its initial value. Without either it has none.</remarks>
    public int DatesBeforeStart(int variable)
    {
        var hasInitial = Process.Variables[variable].Initial is not null;
        if (!hasInitial && Process.TermBeforeStart(variable) is not null)
            return ModelLimits.Shift;
        var lags = Process.Graph.Leaves(Op.Variable, Process.StepTerms(Stored)).Where(leaf => leaf.A == variable);
        return lags.Select(leaf => -leaf.B).Append(hasInitial ? 1 : 0).Max();
    }
}
