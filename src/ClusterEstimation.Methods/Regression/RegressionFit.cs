using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Regression.Fitting;
using ClusterEstimation.Methods.Regression.Formulas;

namespace ClusterEstimation.Methods.Regression;

internal sealed record RegressionFitSettings : RegressionOptions, IRequestsTable
{
    [Setting("A table with a column for each name in the formula. Rows with gaps are dropped and counted.")]
    public required TableData Data { get; init; }

    TableRequest IRequestsTable.Request => new DataEquation(this).Request;
}

/// <summary>Fits a linear, instrumented, binary or count regression to data.</summary>
internal sealed class RegressionFit : Method<RegressionFitSettings>
{
    public override string Name => "regression.fit";

    public override string Description =>
        "Fit OLS, instrumental variables, logit, probit or Poisson, with fixed effects and robust, "
        + "clustered or bootstrap inference.";

    protected override void Validate(RegressionFitSettings settings) => new DataEquation(settings).RequireRoomFor(settings.Data.Rows);

    protected override Plan<Result> CreatePlan(RegressionFitSettings settings, long seed)
    {
        var equation = new DataEquation(settings);
        Result Fit(CancellationToken cancellation) => new FitResult(new DataSample(equation, settings.Data, cancellation)).Describe();

        var plan = Plan.Of(new ResultStage("fit", Fit), outcome => ResultCodec.Decode(outcome));
        foreach (var procedure in equation.Specification.Procedures.Where(procedure => procedure.IsWild))
            plan = plan.Then(result => new DataBootstrap(equation, settings.Data, procedure, seed).Complete(result));
        return plan;
    }
}
