namespace ClusterEstimation.Data.Columns;

/// <summary>One row of a data file, reduced to what a series needs.</summary>
/// <param name="Line">The line of the file, for messages.</param>
/// <param name="Period">The <see cref="Jobs.Period.Number"/>; 0 in a file without periods.</param>
/// <param name="Value">The number, or NaN where it is missing.</param>
internal readonly record struct Observation(int Line, int Period, double Value)
{
    public bool IsMissing => double.IsNaN(Value);
}
