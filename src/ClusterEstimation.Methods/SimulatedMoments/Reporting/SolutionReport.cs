using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Diagnostics;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Solvers;
using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Reporting;

/// <summary>A model's roots and the solution of its linear system, at some parameters at which they exist.</summary>
internal sealed class SolutionReport(Process process, double[] point)
{
    private const int Horizon = 24;
    private const int MostPanels = 48;

    /// <summary>An entry below this share of its column's largest is rounding.</summary>
    private const double Rounding = 1e-11;

    private readonly double[] _values = process.Hoisted(point);

    public static Plan<Result> Of(Process process, double[] point, Func<Result>? ofSearch = null) => Remarks.When(
        process.Implicit.Count > 0, "solution", _ =>
            new SolutionReport(process, point).Describe().With(ofSearch?.Invoke() ?? new Result()));

    /// <summary>Counts the screened points that have no solution, and looks for one near the estimate.</summary>
    public static Result OfSearch(FitDesign design, double[] estimate, Inference inference)
    {
        var (points, table) = (new SearchPoints(design), new Table("unsolved", "cause", "points", "screened"));
        var causes = Enumerable.Range(0, points.Count).Select(i => design.Process.WhyUnsolved(points[i]))
            .OfType<string>().CountBy(cause => cause).ToList();
        foreach (var (cause, count) in causes)
            table.Add(cause, count, points.Count);
        var counts = Words.And([.. causes.Select(one => $"{one.Key} at {one.Value:N0}")]);
        return new Result
        {
            Findings = causes.Count == 0
                ? []
                : [$"Of the {points.Count:N0} points that were screened, there was {counts}. The search keeps away from such values."],
            Tables = causes.Count == 0 ? [] : [table],
            Warnings = [.. NearEdge(design, estimate, inference).Take(1)],
        };
    }

    /// <summary>Two errors each way, alone and with the other parameters following as their covariance says.</summary>
    private static IEnumerable<ResultWarning> NearEdge(FitDesign design, double[] estimate, Inference inference)
    {
        foreach (var (i, parameter) in design.Parameters.Index())
        {
            var error = double.IsFinite(inference.Errors[i]) ? inference.Errors[i] : StepSizes.Wide * Math.Abs(estimate[i]);
            double[] alone = [.. estimate.Select((_, j) => j == i ? error : 0)], together = [.. inference.Covariance.Column(i) / error];
            foreach (var (direction, reach) in new[] { (alone, -2), (alone, 2), (together, -2), (together, 2) }.Where(
                one => double.IsFinite(one.Item1.Sum())))
            {
                double[] moved =
                    [.. estimate.Select((value, j) => Math.Clamp(value + (reach * direction[j]), design.Lower[j], design.Upper[j]))];
                if (design.Process.WhyUnsolved(moved) is { } cause)
                {
                    yield return new(
                        "near-unsolved",
                        $"The standard errors and intervals do not hold: there is {cause} within two standard errors "
                        + $"of the estimate, at {parameter.Name} = {moved[i]:G4}. The fit never crosses that edge, and "
                        + "the data may prefer the other side.");
                }
            }
        }
    }

    private static Matrix<double> Tidy(Matrix<double> matrix)
    {
        var largest = matrix.ColumnNorms(double.PositiveInfinity);
        return matrix.MapIndexed((_, column, entry) => Math.Abs(entry) < Rounding * largest[column] ? 0 : entry, Zeros.Include);
    }

    private Result Describe()
    {
        var (roots, table) = (process.Implicit.OfType<Root>().ToList(), new Table("roots", "constant", "value"));
        foreach (var root in roots)
            table.Add(root.Name, root.Solve(_values).Numbers[0]);
        var ofRoots = new Result
        {
            Tables = roots.Count == 0 ? [] : [table],
            Warnings =
            [
                .. from root in roots
                   let count = root.Brackets(_values).Count
                   where count > 1
                   select new ResultWarning(
                       "several-roots",
                       $"The equation of {root.Name} changes sign {count} times between its min and max, and which root is "
                       + "found can change with the parameters. Narrow them to the one that you mean."),
            ],
        };
        return ofRoots.With([.. process.Implicit.OfType<LinearSystem>().Select(Describe)]);
    }

    private Result Describe(LinearSystem system)
    {
        var (numbers, size) = (system.Solve(_values).Numbers, system.Variables.Count);
        var onLags = Tidy(Matrices.Build.Dense(size, size, (i, j) => system.States.Contains(j) ? numbers[system.OnLag(i, j)] : 0));
        var onShocks = Tidy(Matrices.Build.Dense(size, system.Shocks.Count, (i, k) => numbers[system.OnShock(i, k)]));
        var own = system.Variables.Index().Where(one => !one.Item.IsAuxiliary).ToList();

        var solution = new Table("solution", "variable", "term", "coefficient");
        foreach (var (i, variable) in own)
        {
            if (system.HasConstants)
                solution.Add(variable.Name, "1", numbers[system.Constant(i)]);
            foreach (var j in system.States)
                solution.Add(variable.Name, $"{system.Variables[j].Name}({system.Variables[j].Shift - 1})", onLags[i, j]);
            foreach (var (k, shock) in system.Shocks.Index())
                solution.Add(variable.Name, shock, onShocks[i, k]);
        }

        var responses = new Table("impulse_responses", "shock", "variable", "horizon", "response");
        foreach (var (k, shock) in system.Shocks.Index())
        {
            List<Vector<double>> path = [onShocks.Column(k)];
            while (path.Count <= Horizon)
                path.Add(onLags * path[^1]);
            foreach (var (i, variable) in own)
            {
                foreach (var (horizon, state) in path.Index())
                    responses.Add(shock, variable.Name, horizon, state[i]);
            }
        }

        return new Result
        {
            Findings = ["The system has one stable solution. The table 'solution' has it, and 'impulse_responses' the response to a shock of 1."],
            Tables = [solution, responses],
            Figures = [.. system.Shocks.Take(Math.Max(1, MostPanels / own.Count)).Select((shock, k) => Figure(responses, shock, k))],
        };
    }

    private static PanelFigure Figure(Table responses, string shock, int number) => new()
    {
        Name = number == 0 ? responses.Name : $"{responses.Name}_{number + 1}",
        Caption = $"The response of each variable to a value of 1 in the shock {shock} at horizon 0.",
        Table = responses.Name,
        Where = new Dictionary<string, string> { ["shock"] = shock },
        X = new("horizon", "Horizon"),
        Y = new("response", "Response"),
        Panels = ["variable"],
    };
}
