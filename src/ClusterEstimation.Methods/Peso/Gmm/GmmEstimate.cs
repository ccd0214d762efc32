using System.Runtime.CompilerServices;

namespace ClusterEstimation.Methods.Peso.Gmm;

/// <summary>(ν, α, β), or a number for each of them.</summary>
internal readonly record struct Coefficients(double Nu, double Alpha, double Beta)
{
    public static readonly string[] Names = ["nu", "alpha", "beta"];

    public double this[int index] => index switch { 0 => Nu, 1 => Alpha, _ => Beta };

    /// <summary>From the regression of y_t − y_{t+1} on 1, and x_t and y_{t+1} about their means.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Coefficients Uncentred(EulerColumns columns, double one, double x, double next) =>
        new(one - (x * columns.MeanOfX) - (next * columns.MeanOfNext), next, x);
}

/// <summary>A fit of the Euler equation by instruments.</summary>
/// <param name="Values">The estimates.</param>
/// <param name="Errors">Their standard errors; NaN where α is held on a bound.</param>
/// <param name="Slopes">How each estimate moves with α, when that is held somewhere else.</param>
/// <param name="FirstStageF">That of the instruments beyond 1 and x_t.</param>
/// <param name="Overidentification">Sargan's statistic, or Hansen's J with two steps.</param>
/// <param name="Freedom">Its degrees of freedom.</param>
internal readonly record struct GmmEstimate(
    Coefficients Values, Coefficients Errors, Coefficients Slopes, double FirstStageF, double Overidentification, int Freedom)
{
    public const string Collinear = "the instruments are collinear, or say nothing of the next y";

    public bool IsOnBound => double.IsNaN(Errors.Alpha);

    public static GmmEstimate Unpack(double[] x) => new(new(x[0], x[1], x[2]), new(x[3], x[4], x[5]), new(x[6], 1, x[7]), x[8], x[9], (int)x[10]);

    public double[] Pack() =>
        [Values.Nu, Values.Alpha, Values.Beta, Errors.Nu, Errors.Alpha, Errors.Beta, Slopes.Nu, Slopes.Beta, FirstStageF, Overidentification, Freedom];

    /// <summary>The criterion is quadratic, so its least value within bounds needs no search.</summary>
    public GmmEstimate Within(double least, double most) => Math.Clamp(Values.Alpha, least, most) is var alpha && alpha == Values.Alpha ? this : this with
    {
        Values = new(Values.Nu + (Slopes.Nu * (alpha - Values.Alpha)), alpha, Values.Beta + (Slopes.Beta * (alpha - Values.Alpha))),
        Errors = new(double.NaN, double.NaN, double.NaN),
    };
}
