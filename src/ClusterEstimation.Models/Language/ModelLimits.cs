namespace ClusterEstimation.Models.Language;

/// <summary>How large a model may be. A model has no loops, so these bound the work of one step.</summary>
internal static class ModelLimits
{
    public const int Characters = 1000;
    public const int Brackets = 32;
    public const int NameLength = 40;

    /// <summary>In any one list or block.</summary>
    public const int Entries = 100;

    public const int FreeParameters = 32;
    public const int Shift = 500;
    public const int Substeps = 1000;
    public const int Burn = 1_000_000;

    /// <summary>Distinct operations, numbers and names, with derived series and powers written out.</summary>
    public const int Terms = 10_000;
}
