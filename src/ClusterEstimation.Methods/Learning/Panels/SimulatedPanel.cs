using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Learning.Panels;

/// <summary>The design of Mayer and Massmann (2023), section 6: periods n/2 + 1 to n, and ages 25 to n/2. One thread uses it at a time.</summary>
internal sealed class SimulatedPanel(LearningTruth truth, PanelShape shape)
{
    public const int YoungestAge = 25;

    private readonly double[] _effects = new double[shape.Periods.Length];
    private readonly double[] _errors = new double[shape.Count];

    public double[] Y { get; } = new double[shape.Periods[^1] + 1];

    public double[] X { get; } = new double[shape.Periods[^1] + 1];

    public double[] Expectations { get; } = new double[shape.Count];

    public static PanelShape ShapeOf(int length) => new(
    [
        .. from period in Enumerable.Range((length / 2) + 1, length - (length / 2))
           from birth in Enumerable.Range(period - (length / 2), (length / 2) - YoungestAge + 1)
           select (period, birth),
    ]);

    public static long CellsOf(int length) => (long)(length - (length / 2)) * ((length / 2) - YoungestAge + 1);

    public static LearningRule RuleOf(Scenario scenario) =>
        new(scenario switch { Scenario.S1 => LawOfMotion.Ar0, Scenario.S2 => LawOfMotion.X, _ => LawOfMotion.Ylag }, Lag: 1, Horizon: 1, GainRule.Paper,
            Effects.Time);

    public static string Describe(LearningTruth truth, int length) =>
        $"scenario {truth.Scenario} with errors {truth.Errors}, n = {length}, β = {truth.Beta} and γ = {truth.Gamma}";

    /// <summary>Draws the series, loads them into the kernel, and draws the expectations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(PanelKernel kernel, RandomStream stream)
    {
        DrawSeries(Y, truth.Persistence, stream);
        DrawSeries(X, truth.Persistence, stream with { Channel = 1 });
        (stream with { Channel = 2 }).FillUniform(_effects);
        (stream with { Channel = 3 }).FillNormal(_errors);
        var innovation = Math.Sqrt(1 - (truth.Rho * truth.Rho));
        foreach (var cells in truth.Errors == ErrorDesign.E2 ? shape.CellsOfCohort : [])
        {
            for (var i = 1; i < cells.Length; i++)
                _errors[cells[i]] = (truth.Rho * _errors[cells[i - 1]]) + (innovation * _errors[cells[i]]);
        }

        if (truth.Errors == ErrorDesign.E3)
            AddGenerationEffects(stream with { Channel = 4 });

        kernel.LoadSeries(Y, X);
        if (truth.Beta != 0)
            kernel.Forecasts(truth.Gamma, Expectations);
        var (beta, deviation, periodOf) = (truth.Beta, Math.Sqrt(truth.ErrorVariance), shape.PeriodOf);
        for (var cell = 0; cell < _errors.Length; cell++)
            Expectations[cell] = _effects[periodOf[cell]] + (beta * Expectations[cell]) + (deviation * _errors[cell]);
    }

    public Table PanelTable(string name)
    {
        var table = new Table(name, "period", "cohort", "expectation");
        for (var cell = 0; cell < shape.Count; cell++)
            table.Add(shape.Periods[shape.PeriodOf[cell]], shape.Births[shape.CohortOf[cell]], Expectations[cell]);
        return table;
    }

    public Table SeriesTable()
    {
        var table = new Table("series", "period", "y", "x");
        for (var t = 0; t < Y.Length; t++)
            table.Add(t, Y[t], X[t]);
        return table;
    }

    /// <summary>A stationary AR(1) with variance 1.</summary>
    private static void DrawSeries(double[] series, double persistence, RandomStream stream)
    {
        stream.FillNormal(series);
        var innovation = Math.Sqrt(1 - (persistence * persistence));
        for (var t = 1; t < series.Length; t++)
            series[t] = (persistence * series[t - 1]) + (innovation * series[t]);
    }

    private void AddGenerationEffects(RandomStream stream)
    {
        var effects = new double[shape.Births.Length];
        DrawSeries(effects, truth.GenerationRho, stream);
        var (own, shared) = (Math.Sqrt(1 - truth.GenerationShare), Math.Sqrt(truth.GenerationShare));
        for (var cell = 0; cell < _errors.Length; cell++)
            _errors[cell] = (own * _errors[cell]) + (shared * effects[shape.CohortOf[cell]]);
    }
}
