using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>A confidence set as values, tables and figures.</summary>
internal static class ConfidenceSetResult
{
    public static Result Describe(ConfidenceSet set) => new()
    {
        Findings = [.. ConfidenceSetFindings.For(set)],
        Warnings = [.. ConfidenceSetWarnings.For(set)],
        Values = new OrderedDictionary<string, Datum>
        {
            ["n"] = set.Observed.Length,
            ["rho_hat"] = set.Observed.Root,
            ["p_random_walk"] = set.P(set.Grid.RandomWalk),
            ["p_random_walk_mc_se"] = set.StandardError(set.Grid.RandomWalk),
            ["cells"] = set.Grid.Count,
            ["cells_in_set"] = set.Members.Count,
            ["max_p"] = set.P(set.LeastRejected),
            ["least_rejected_phi"] = set.Grid.Phi(set.LeastRejected),
            ["least_rejected_lambda"] = set.Grid.Lambda(set.LeastRejected),
        },
        Tables = [Projections(set), Cells(set), SeriesTable(set.Settings.Data)],
        Figures =
        [
            new LineFigure
            {
                Name = "series", Caption = "The series that was tested.", Table = "series",
                X = new("period", "Period"), YLabel = set.Settings.Data.Name, Lines = [new("y", set.Settings.Data.Name)],
            },
            PValueFigure(set),
        ],
    };

    private static Table Projections(ConfidenceSet set)
    {
        var table = new Table("projections", "parameter", "lower", "upper", "lower_cut_off", "upper_cut_off");
        foreach (var (name, range) in new[] { ("phi", set.Phi), ("lambda", set.Lambda), ("mean_root", set.MeanRoot), ("c", set.C) })
        {
            if (range is null)
                table.Add(name, Datum.Missing, Datum.Missing, Datum.Missing, Datum.Missing);
            else
                table.Add(name, range.Lower.Value, range.Upper.Value, range.Lower.CutOff, range.Upper.CutOff);
        }

        return table;
    }

    private static Table Cells(ConfidenceSet set)
    {
        var grid = set.Grid;
        var table = new Table("cells", "phi", "lambda", "p_upper", "p_lower", "p_two_sided", "mc_se", "in_set", "mean_root");
        foreach (var cell in grid.Cells)
        {
            table.Add(
                grid.Phi(cell), grid.Lambda(cell), set.P(cell, Tail.Upper), set.P(cell, Tail.Lower), set.P(cell, Tail.TwoSided),
                set.StandardError(cell), set.Contains(cell), grid.MeanRoot(cell));
        }

        return table;
    }

    private static Table SeriesTable(Series data)
    {
        var table = new Table("series", "period", "y");
        for (var t = 0; t < data.Values.Length; t++)
            table.Add(data.Periods.IsEmpty ? $"{t + 1}" : data.Periods[t], data.Values[t]);
        return table;
    }

    private static Figure PValueFigure(ConfidenceSet set)
    {
        var settings = set.Settings;
        var (phi, lambda) = (new Plotted("phi", "φ, drift of the root"), new Plotted("lambda", "λ, randomness of the root"));
        var name = $"{ConfidenceSetFindings.Percent(settings.Level)} confidence set";
        var p = settings.Tail switch
        {
            Tail.Upper => new Plotted("p_upper", "Upper-tail p-value"),
            Tail.Lower => new Plotted("p_lower", "Lower-tail p-value"),
            _ => new Plotted("p_two_sided", "Two-sided p-value"),
        };

        if ((settings.Phi.Points.Length == 1) == (settings.Lambda.Points.Length == 1))
        {
            return new HeatMapFigure
            {
                Name = "p_values",
                Caption = $"The p-value of each cell of the grid. Any edge of the {name} within the grid is outlined.",
                Table = "cells",
                X = phi,
                Y = lambda,
                Value = p,
                Minimum = 0,
                Maximum = 1,
                Outline = new("in_set", name),
            };
        }

        return new LineFigure
        {
            Name = "p_values",
            Caption = $"The p-value of each cell. Those above the dashed line form the {name}.",
            Table = "cells",
            X = settings.Phi.Points.Length > 1 ? phi : lambda,
            YLabel = p.Label,
            Lines = [p],
            Reference = (double)(1 - (decimal)settings.Level),
        };
    }
}
