namespace ClusterEstimation.Models.Solvers;

/// <summary>Numbers that solve some equations.</summary>
/// <param name="Numbers">All NaN where there is a failure. They must not be changed.</param>
/// <param name="Failure">Why there are none, in a few fixed words.</param>
internal sealed record Solution(double[] Numbers, string? Failure = null)
{
    public static Solution None(int length, string failure) => new([.. Enumerable.Repeat(double.NaN, length)], failure);
}

/// <summary>A part of a model that is solved anew for each value of the parameters. Threads may share it.</summary>
internal interface IImplicitPart
{
    /// <param name="values">The terms that do not vary, as far as its inputs. It may change those that only it uses.</param>
    Solution Solve(double[] values);
}
