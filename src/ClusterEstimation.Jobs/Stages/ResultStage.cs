using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Jobs.Stages;

/// <summary>One item that makes a whole result, which unlike a plan's last step can be cancelled and timed.</summary>
internal sealed class ResultStage(string name, Func<CancellationToken, Result> compute) : Stage(name, blocks: 1)
{
    public override IUnit StartUnit() => new Unit(compute);

    public override IReducer StartReducer() => new JoiningReducer();

    private sealed class Unit(Func<CancellationToken, Result> compute) : IUnit
    {
        private byte[] _encoded = [];

        public void Run(long block, CancellationToken cancellation) => _encoded = ResultCodec.Encode(compute(cancellation));

        public byte[] Finish() => _encoded;
    }
}
