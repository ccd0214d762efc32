using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Methods.Growth.Estimation;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Growth;

/// <summary>A growth model in units of effective labour.</summary>
internal abstract class Economy(GrowthModelSettings settings, double shockSd) : SavingModel
{
    public GrowthModelSettings Settings => settings;

    public override string Key => RecordType.TextOf(settings);

    public override string StockName => "capital stocks";

    public override int GridPoints => 1000;

    public string Description =>
        $"{Technology}, ν = {settings.Nu} and β = {settings.Beta}. The shock is exp({shockSd} ε), with ε {Shocks.Describe(settings.Shocks)}.";

    /// <summary>The regression that estimates it, given what the paper takes as known.</summary>
    public abstract GrowthRegression Regression(GrowthSample sample);

    protected abstract string Technology { get; }

    /// <param name="settings">The economy.</param>
    /// <param name="prefix">What stands before their keys in the job.</param>
    /// <exception cref="SettingException">They make no economy.</exception>
    public static Economy Of(GrowthModelSettings settings, string prefix = "")
    {
        if (settings.Model == GrowthModel.TwoSector)
        {
            RefuseForeign(settings.Model, prefix, ("rho", settings.Rho));
            return new TwoSectorEconomy(settings, settings.Alpha ?? 0.4, settings.A ?? 0.5, settings.Delta ?? 0.1, settings.ShockSd ?? 0.25);
        }

        RefuseForeign(settings.Model, prefix, ("a", settings.A), ("delta", settings.Delta));
        var rho = settings.Rho ?? 2;
        return settings.Beta * PortableMath.Pow(settings.Nu, 1 - rho) < 1
            ? new OneSectorEconomy(settings, settings.Alpha ?? 0.33, rho, settings.ShockSd ?? 0.1)
            : throw new SettingException($"{prefix}beta", "beta × nu^(1 − rho) must be below 1, or lifetime utility is infinite.");
    }

    /// <summary>Refuses settings that this model would ignore.</summary>
    public static void RefuseForeign(GrowthModel model, string prefix, params (string Key, double? Value)[] others)
    {
        if (Array.Find(others, other => other.Value is not null).Key is { } key)
            throw new SettingException(prefix + key, $"has no place with {(model == GrowthModel.OneSector ? "one sector" : "two sectors")}; leave it out.");
    }

    /// <summary>The values of <see cref="GrowthRegression.Names"/>.</summary>
    public abstract double[] Truth(Policy policy);

    public override double Harvest(double shock) => PortableMath.Exp(shockSd * shock);
}

/// <summary>Section 6.1: z′ = k^α h′/ν, with the Euler equation (25).</summary>
internal sealed class OneSectorEconomy(GrowthModelSettings settings, double alpha, double rho, double shockSd) : Economy(settings, shockSd)
{
    private readonly double _discount = alpha * settings.Beta * PortableMath.Pow(settings.Nu, -rho);

    public double Rho => rho;

    /// <summary>The steady state without shocks.</summary>
    public override double FirstStock => PortableMath.Pow(_discount, 1 / (1 - alpha));

    public override double Bottom => FirstStock / (5 * Range * Range);

    public override double Top => 3 * FirstStock * Range;

    protected override string Technology => $"One sector, with α = {alpha}, ρ = {rho}";

    /// <summary>The factor by which the best node, drawn for ever, would raise capital under log utility; or 10, which few paths reach.</summary>
    private double Range => Math.Min(PortableMath.Pow(Harvest(Shocks.Nodes[^1]), 1 / (1 - alpha)), 10);

    public override GrowthRegression Regression(GrowthSample sample) => new OneSectorRegression(sample, rho);

    public override double[] Truth(Policy policy) => [Settings.Nu, alpha, Settings.Beta];

    public override double Price(double consumption) => 1 / PortableMath.Pow(consumption, rho);

    public override double Demand(double price) => 1 / PortableMath.Pow(price, 1 / rho);

    public override double Resources(double stock, double harvest) => PortableMath.Pow(stock, alpha) * harvest / Settings.Nu;

    public override double Return(double stock, double harvest) => _discount * PortableMath.Pow(stock, alpha - 1) * harvest;
}

/// <summary>Section 6.2: z′ = ((k + δ)^α a^(1−α) + h′(1 − a))/ν, with the Euler equation (32).</summary>
internal sealed class TwoSectorEconomy(GrowthModelSettings settings, double alpha, double a, double delta, double shockSd) : Economy(settings, shockSd)
{
    private readonly double _labour = PortableMath.Pow(a, 1 - alpha);

    public override double Top => Resources(0, Harvest(2));

    protected override string Technology => $"Two sectors, with α = {alpha}, a = {a}, δ = {delta}";

    public override GrowthRegression Regression(GrowthSample sample) => new TwoSectorRegression(sample, alpha, a, delta);

    public override double[] Truth(Policy policy) => [Settings.Nu, policy.Threshold, Settings.Beta];

    public override double Price(double consumption) => 1 / consumption;

    public override double Demand(double price) => 1 / price;

    public override double Resources(double stock, double harvest) => ((PortableMath.Pow(stock + delta, alpha) * _labour) + (harvest * (1 - a))) / Settings.Nu;

    public override double Return(double stock, double harvest) => alpha * Settings.Beta * _labour / (Settings.Nu * PortableMath.Pow(stock + delta, 1 - alpha));
}
