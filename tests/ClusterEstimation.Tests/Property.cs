using CsCheck;

namespace ClusterEstimation.Tests;

internal static class Property
{
    public static Gen<T> OneOf<T>(params T[] choices) => Gen.Int[0, choices.Length - 1].Select(index => choices[index]);

    /// <summary>Checks a property on the same generated cases every time. The library's own seed fixes only the first case.</summary>
    public static void ForAll<T>(this Gen<T> generator, Action<T> check, int cases = 200)
    {
        for (var i = 0; i < cases; i++)
            generator.Sample(check, seed: new PCG(1, (ulong)(i + 1) * 0x9E37_79B9_7F4A_7C15).ToString(), iter: 1, threads: 1);
    }
}
