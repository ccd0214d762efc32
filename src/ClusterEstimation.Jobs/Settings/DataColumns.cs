namespace ClusterEstimation.Jobs.Settings;

/// <summary>
/// Data with several roles. Derive a record whose <see cref="Series"/> properties are the roles. In a job file it is one data block, in which each
/// role names its column, by default the role's own name. The series cover the same rows.
/// </summary>
public abstract record DataColumns;
