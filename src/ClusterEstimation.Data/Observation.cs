using ClusterEstimation.Jobs;

namespace ClusterEstimation.Data;

/// <summary>One row of a data file, reduced to what a series needs.</summary>
/// <param name="Line">The line of the file, for messages.</param>
/// <param name="Period">Its period; the default in a file without any.</param>
/// <param name="Value">The number, or NaN where it is missing.</param>
internal readonly record struct Observation(int Line, Period Period, double Value);
