using System.Runtime.InteropServices;

namespace ClusterEstimation.Jobs.Stages;

/// <summary>One item, which gives any count of numbers. Its partial result is those doubles.</summary>
internal sealed class OnceStage(string name, Func<CancellationToken, double[]> compute) : Stage(name, blocks: 1)
{
    public static double[] Read(byte[] outcome) => MemoryMarshal.Cast<byte, double>(outcome).ToArray();

    public override IUnit StartUnit() => new Unit(compute);

    public override IReducer StartReducer() => new JoiningReducer();

    private sealed class Unit(Func<CancellationToken, double[]> compute) : IUnit
    {
        private double[] _numbers = [];

        public void Run(long block, CancellationToken cancellation) => _numbers = compute(cancellation);

        public byte[] Finish() => MemoryMarshal.AsBytes(_numbers.AsSpan()).ToArray();
    }
}
