namespace ClusterEstimation.Methods.Equilibria;

/// <summary>
/// A detrended economy that splits its resources z between consumption c and a stock x ≥ 0, so that
/// p(c) = max(p(z), E[<see cref="Return"/> × p(c′)]). The storage model and both growth models are such.
/// </summary>
internal abstract class SavingModel
{
    /// <summary>All that its solution depends on.</summary>
    public abstract string Key { get; }

    /// <summary>What messages call the stock.</summary>
    public abstract string StockName { get; }

    /// <summary>A first guess of a stock that is never reached.</summary>
    public abstract double Top { get; }

    /// <summary>The least stock on the grid: 0 where that bound can bind.</summary>
    public virtual double Bottom => 0;

    /// <summary>Where a simulation starts.</summary>
    public virtual double FirstStock => 0;

    public abstract int GridPoints { get; }

    /// <summary>The price or marginal utility of consumption.</summary>
    public abstract double Price(double consumption);

    /// <summary>The inverse of <see cref="Price"/>.</summary>
    public abstract double Demand(double price);

    /// <summary>The harvest or productivity h that a standard normal shock gives.</summary>
    public abstract double Harvest(double shock);

    /// <summary>z′. It rises with the stock.</summary>
    public abstract double Resources(double stock, double harvest);

    /// <summary>The discounted, detrended return on one more unit of stock.</summary>
    public abstract double Return(double stock, double harvest);
}
