namespace ClusterEstimation.Methods.Bubbles;

/// <summary>The random-stream channels of the model's two shocks.</summary>
internal static class ShockChannel
{
    /// <summary>u_t.</summary>
    public const int Root = 0;

    /// <summary>η_t.</summary>
    public const int Level = 1;
}
