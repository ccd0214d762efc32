using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Storage;

/// <summary>The detrended market of the paper's section 3: supply is z′ = λ^(κ−1) x + h′, and stocks earn λ/(1 + r).</summary>
/// <remarks>
/// Where the share d of stocks is lost, both are multiplied by 1 − d, as in Deaton and Laroque (1992).
/// </remarks>
internal sealed class StorageMarket : SavingModel
{
    private static readonly (DemandForm Form, double A, double B, double R, HarvestLaw Law, double Mean, double Sd)[] Designs =
    [
        (DemandForm.Linear, 600, 5, 0.05, HarvestLaw.Normal, 100, 10),
        (DemandForm.Linear, 200, 1, 0.056, HarvestLaw.Normal, 100, 10),
        (DemandForm.ConstantElasticity, 1, 1, 0.056, HarvestLaw.Lognormal, 0, 0.5),
    ];

    private readonly DemandForm _form;
    private readonly HarvestLaw _law;
    private readonly double _a, _b, _mean, _sd, _carry, _interestFactor;

    /// <param name="settings">The market.</param>
    /// <param name="prefix">What stands before their keys in the job.</param>
    /// <exception cref="SettingException">They make no market.</exception>
    public StorageMarket(StorageModelSettings settings, string prefix = "")
    {
        var design = Designs[settings.Design - 1];
        (Settings, _form, _law, _interestFactor) =
            (settings, settings.Demand ?? design.Form, settings.Harvest ?? design.Law, (double)(1 + (decimal)(settings.R ?? design.R)));
        (_a, _b, _mean, _sd) = (settings.A ?? design.A, settings.B ?? design.B, settings.HarvestMean ?? design.Mean, settings.HarvestSd ?? design.Sd);
        _carry = PortableMath.Pow(settings.Lambda, _form switch { DemandForm.Linear => -1, DemandForm.LogLinear => 0, _ => 1 / _b });
        _carry *= 1 - settings.Depreciation;
        Gamma = _interestFactor / (1 - settings.Depreciation);

        SettingException Refusal(string key, string problem) => new(prefix + key, problem);
        if (_form != design.Form && (settings.A is null || settings.B is null))
            throw Refusal("demand", $"design {settings.Design} has {ChoiceType.Word(design.Form)} demand, so another form needs both a and b.");
        if (_law != design.Law && (settings.HarvestMean is null || settings.HarvestSd is null))
            throw Refusal("harvest", $"design {settings.Design} has {ChoiceType.Word(design.Law)} harvests, so another law needs harvest_mean and harvest_sd.");
        if (settings.Lambda >= Gamma)
        {
            throw Refusal(
                "lambda", $"must be below {GammaText}, or storing for ever would pay and there is no equilibrium.");
        }

        if (!(Harvest(Shocks.Nodes[0]) > 0 && Harvest(Shocks.Nodes[^1]) < 1e30 && Harvest(1) > Harvest(0) * (1 + 1e-6)))
            throw Refusal("harvest_sd",
                $"harvests on the ten nodes run from {Harvest(Shocks.Nodes[0]):G5} to {Harvest(Shocks.Nodes[^1]):G5}; they must vary and be positive.");
        if (Price(Shocks.Nodes.Average(Harvest)) is var usual && !(usual is > 1e-100 and < 1e100))
            throw Refusal("b", $"the price at the mean harvest is {usual:G5}; it must be positive, and between 1e-100 and 1e100.");
    }

    public StorageModelSettings Settings { get; }

    /// <summary>(1 + r)/(1 − d): the factor by which a price must be expected to rise for storing to pay.</summary>
    public double Gamma { get; }

    public override string Key => RecordType.TextOf(Settings);

    public override string StockName => "stocks";

    public override double Top => 60 * (Harvest(1) - Harvest(0));

    public override int GridPoints => 3000;

    public string Description => $"Inverse demand is {DemandText}, harvests are {HarvestText} with ε {Shocks.Describe(Settings.Shocks)}, " +
        $"λ = {Settings.Lambda} and 1 + r = {_interestFactor}.{DepreciationText}";

    private string GammaText =>
        Settings.Depreciation == 0 ? $"1 + r = {Gamma}" : $"(1 + r)/(1 − depreciation) = {Gamma:G7}";

    private string DepreciationText => Settings.Depreciation == 0
        ? ""
        : $" Stocks lose {Words.Percent(Settings.Depreciation)} each period, so γ is {GammaText}.";

    private string DemandText => _form switch { DemandForm.Linear => $"{_a} − {_b} c", DemandForm.LogLinear => $"{_a} exp(−{_b} c)", _ => $"{_a} c^−{_b}" };

    private string HarvestText => _law == HarvestLaw.Normal ? $"{_mean} + {_sd} ε" : $"exp({_mean} + {_sd} ε)";

    public override double Price(double consumption) => _form switch
    {
        DemandForm.Linear => _a - (_b * consumption),
        DemandForm.LogLinear => _a * PortableMath.Exp(-_b * consumption),
        _ => _a / PortableMath.Pow(consumption, _b),
    };

    public override double Demand(double price) => _form switch
    {
        DemandForm.Linear => (_a - price) / _b,
        DemandForm.LogLinear => PortableMath.Log(_a / price) / _b,
        _ => PortableMath.Pow(_a / price, 1 / _b),
    };

    public override double Harvest(double shock) => _law == HarvestLaw.Normal ? _mean + (_sd * shock) : PortableMath.Exp(_mean + (_sd * shock));

    public override double Resources(double stock, double harvest) => (_carry * stock) + harvest;

    public override double Return(double stock, double harvest) => Settings.Lambda / Gamma;
}
