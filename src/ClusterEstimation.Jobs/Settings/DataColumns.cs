namespace ClusterEstimation.Jobs.Settings;

/// <summary>
/// Data with several roles. Derive a record whose <see cref="Series"/> properties are the roles. In a job file it is one data block, in which each
/// role names its column, by default the role's own name. The series cover the same rows.
/// </summary>
public abstract record DataColumns;

/// <summary>
/// The columns of a panel, whose rows may come in any order. The first role is its value, and rows that lack one are left out. The second is its period.
/// The rest are other ways to name the row's unit, of which one is read. All but the first hold whole numbers or dates.
/// </summary>
public abstract record PanelColumns : DataColumns;
