namespace ClusterEstimation.Methods.Peso.Estimation;

/// <summary>An end is infinite where there is no bound, and both are NaN for an empty set.</summary>
internal readonly record struct Interval(double Lower, double Upper)
{
    public static Interval Empty => new(double.NaN, double.NaN);

    public static Interval Everything => new(double.NegativeInfinity, double.PositiveInfinity);

    public double Width => Upper - Lower;

    public bool Excludes(double value) => value < Lower || value > Upper;

    public static Interval Around(double centre, double reach) => new(centre - reach, centre + reach);
}
