namespace ClusterEstimation.Numerics.Streams;

/// <summary>Which generator a job's random streams use.</summary>
internal enum Generator
{
    /// <summary>Threefry, with normals by Box and Muller.</summary>
    Original,

    /// <summary>ARS-7, with normals by the ziggurat.</summary>
    Fast,
}

/// <summary>The seed that a built-in method is handed: the job's own, with its choice of generator in a spare bit.</summary>
/// <remarks>
/// Only <see cref="Stream"/> reads that bit. A stream that a user's own method makes keeps its numbers for any seed.
/// </remarks>
internal static class JobSeed
{
    private const long FastBit = 1L << 62;

    public static long Of(long written, Generator generator) => generator == Generator.Fast ? written | FastBit : written;

    /// <summary>As in the job file.</summary>
    public static long Written(long seed) => seed & ~FastBit;

    public static Generator GeneratorOf(long seed) => (seed & FastBit) == 0 ? Generator.Original : Generator.Fast;

    public static RandomStream Stream(long seed, RandomPurpose purpose, long replication = 0, long draw = 0, int channel = 0) =>
        new(Written(seed), purpose, replication, draw, channel) { Generator = GeneratorOf(seed) };
}
