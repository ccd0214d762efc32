using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Regression.Simulating;

/// <summary>What a <see cref="PanelRunner{TLane}"/> recorded, read without the dates around each unit's rows.</summary>
internal sealed class RecordedPanel<TLane>(PanelPlan plan, LaneMatrix<TLane> record)
    where TLane : unmanaged, ILane<TLane>
{
    /// <inheritdoc cref="ColumnReader{TLane}"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int variable, int shift, Span<TLane> values)
    {
        var recorded = record.Row(variable);
        if (plan.Margins.Depth == 0)
        {
            recorded.CopyTo(values);
            return;
        }

        for (int unit = 0, from = plan.Margins.Lags + shift, to = 0; unit < plan.Shape.Units; unit++)
        {
            var size = plan.Shape.SizeOf(unit);
            recorded.Slice(from, size).CopyTo(values[to..]);
            (from, to) = (from + size + plan.Margins.Depth, to + size);
        }
    }

    /// <summary>One lane as the table <c>sample</c>, which a fit can read.</summary>
    /// <param name="lane">The replication.</param>
    /// <param name="names">Of the recorded variables.</param>
    /// <param name="isNeeded">Whether a variable is wanted so many dates before the first row or after the last.</param>
    public Table Describe(int lane, IReadOnlyList<string> names, Func<int, int, bool> isNeeded)
    {
        // The model's own unit is a variable like any other, but the language's is already there.
        int[] shown = [.. Enumerable.Range(0, names.Count).Where(i => !IsPlace(i, names[i]))];
        var table = new Table("sample",
            [shown.Any(i => names[i] == "unit") ? "unit_number" : "unit", "time", .. shown.Select(i => names[i])]);
        for (int unit = 0, row = 0; unit < plan.Shape.Units; unit++)
        {
            var size = plan.Shape.SizeOf(unit);
            for (var date = 1 - plan.Margins.Lags; date <= size + plan.Margins.Leads; date++, row++)
            {
                var beyond = date - Math.Clamp(date, 1, size);
                table.Add([unit + 1, date,
                    .. shown.Select(i => beyond == 0 || isNeeded(i, beyond) ? record[i, row][lane] : Datum.Missing)]);
            }
        }

        return table;
    }

    private bool IsPlace(int variable, string name) =>
        plan.Process.Graph[plan.Process.Variables[plan.Recorded[variable]].Equation!.Value] is { Op: Op.Shock } shock
        && (name, plan.Process.Shocks[shock.A]) is ("unit", ShockLaw.Unit) or ("time", _);
}
