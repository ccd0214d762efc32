namespace ClusterEstimation.Jobs.Settings;

/// <summary>
/// Makes a property of a settings record a job-file key, spelt in snake case. Its initialiser is the default, and a
/// <see langword="required"/> property has none. Checks, templates, the JSON Schema and the reference all come from here.
/// </summary>
/// <remarks>
/// A setting is a <see cref="double"/>, <see cref="int"/>, <see cref="long"/>, <see cref="bool"/>, <see cref="string"/>, enum,
/// <see cref="Grid"/>, <see cref="Series"/>, <see cref="WordOr{TWord, TValue}"/>, an <see cref="IReadOnlyList{T}"/> of settings,
/// an <see cref="IReadOnlyDictionary{TKey, TValue}"/> of them by name, or another settings record.
/// Bounds apply to a number, or to every point of a grid.
/// </remarks>
/// <param name="description">One or two sentences for the user.</param>
[AttributeUsage(AttributeTargets.Property)]
public sealed class SettingAttribute(string description) : Attribute
{
    /// <summary>What the setting means.</summary>
    public string Description { get; } = description;

    /// <summary>The least value allowed.</summary>
    public double AtLeast { get; set; } = double.NegativeInfinity;

    /// <summary>The greatest value allowed.</summary>
    public double AtMost { get; set; } = double.PositiveInfinity;

    /// <summary>Values must exceed this.</summary>
    public double Above { get; set; } = double.NegativeInfinity;

    /// <summary>Values must be less than this.</summary>
    public double Below { get; set; } = double.PositiveInfinity;

    /// <summary>A value, in YAML, for templates to show where there is no default.</summary>
    public string? Example { get; set; }
}

/// <summary>A role of <see cref="DataColumns"/> that has no units, so that <c>divide_by</c> and <c>scale</c> leave it alone.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class UnitFreeAttribute : Attribute;

/// <summary>
/// A setting that the first release lacked. At its default it is left out of a job's description, so that a job which
/// does not use it keeps its bytes. No block that holds it may give it another default.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class AddedAttribute : Attribute;
