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
        Values = Values(set),
        Tables = [Projections(set), Cells(set), Edge(set), SeriesTable(set.Settings.Data)],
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

    private static OrderedDictionary<string, Datum> Values(ConfidenceSet set)
    {
        var values = new OrderedDictionary<string, Datum>
        {
            ["n"] = set.Observed.Length,
            ["rho_hat"] = set.Observed.Root,
            ["p_random_walk"] = set.RandomWalk.P,
            ["p_random_walk_mc_se"] = set.RandomWalk.Error,
            ["cells"] = set.Tests.Count,
            ["cells_in_set"] = set.Tests.Count(cell => cell.IsIn),
            ["cells_undecided"] = set.Tests.Count(cell => Math.Abs(cell.P - (1 - set.Settings.Level)) < 2 * set.Settings.ErrorAtEdge),
            ["max_p"] = set.LeastRejected.P,
            ["least_rejected_phi"] = set.LeastRejected.Cell.Phi,
            ["least_rejected_lambda"] = set.LeastRejected.Cell.Lambda,
        };
        if (set.Settings.SecondStatistic)
            values["variance_ratio"] = set.Observed.VarianceRatio;
        return values;
    }

    private static Table Projections(ConfidenceSet set)
    {
        var table = new Table("projections", "parameter", "lower", "upper", "lower_cut_off", "upper_cut_off", "lower_mc_se", "upper_mc_se");
        (string, Projection?)[] all = [("phi", set.Phi), ("lambda", set.Lambda), ("mean_root", set.MeanRoot), ("c", set.C),
            ("p_root_above_1", set.RootAboveOne)];
        foreach (var (name, range) in all)
        {
            if (range is var (lower, upper))
                table.Add(name, lower.Value, upper.Value, lower.CutOff, upper.CutOff, lower.Error.OrMissing(), upper.Error.OrMissing());
            else
                table.Add([name, .. Enumerable.Repeat(Datum.Missing, table.Columns.Count - 1)]);
        }

        return table;
    }

    private static Table Cells(ConfidenceSet set)
    {
        string[] second = set.Settings.SecondStatistic ? ["p_variance_ratio", "p_joint"] : [];
        var table = new Table("cells", ["phi", "lambda", "p_upper", "p_lower", "p_two_sided", "mc_se", "in_set", "mean_root", .. second]);
        foreach (var test in set.Tests)
        {
            Datum[] row =
            [
                test.Cell.Phi, test.Cell.Lambda, test.PUpper, test.PLower, test.PTwoSided, test.Error, test.IsIn, test.Cell.Root(set.Grid.Scale).Mean,
                test.PVariance.OrMissing(), test.P,
            ];
            table.Add(row.AsSpan(0, table.Columns.Count));
        }

        return table;
    }

    private static Table Edge(ConfidenceSet set)
    {
        var table = new Table("edge", "phi", "lambda", "phi_mc_se", "lambda_mc_se");
        foreach (var (at, inner, _) in set.Edge.Points)
            table.Add(at.Phi, at.Lambda, Math.Abs(inner.Phi - at.Phi), Math.Abs(inner.Lambda - at.Lambda));
        return table;
    }

    private static Table SeriesTable(Series data)
    {
        var table = new Table("series", "period", "y");
        for (var t = 0; t < data.Values.Length; t++)
            table.Add(data.Period(t), data.Values[t]);
        return table;
    }

    private static Figure PValueFigure(ConfidenceSet set)
    {
        var settings = set.Settings;
        var (phi, lambda) = (new Plotted("phi", "φ, drift of the root"), new Plotted("lambda", "λ, randomness of the root"));
        var name = $"{Words.Percent(settings.Level)} confidence set";
        var p = settings.Tail switch
        {
            _ when settings.SecondStatistic => new Plotted("p_joint", "Joint p-value"),
            Tail.Upper => new Plotted("p_upper", "Upper-tail p-value"),
            Tail.Lower => new Plotted("p_lower", "Lower-tail p-value"),
            _ => new Plotted("p_two_sided", "Two-sided p-value"),
        };

        if ((settings.Phi.Points.Length == 1) == (settings.Lambda.Points.Length == 1))
        {
            return new HeatMapFigure
            {
                Name = "p_values",
                Caption = settings.RandomCells is null
                    ? $"The p-value of each cell. Those above {Significance.Size(settings.Level)} form the {name}; any edge within the grid is outlined."
                    : $"The p-value of each drawn cell. Those of the {name} are ringed.",
                IsScattered = settings.RandomCells is not null,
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
            Reference = Significance.Size(settings.Level),
        };
    }
}
