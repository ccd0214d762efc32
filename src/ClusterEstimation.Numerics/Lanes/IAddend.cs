using System.Numerics;

namespace ClusterEstimation.Numerics.Lanes;

/// <summary>A vector, of either precision, that can be added up.</summary>
internal interface IAddend<TSelf> : IAdditionOperators<TSelf, TSelf, TSelf>, ISubtractionOperators<TSelf, TSelf, TSelf>
    where TSelf : unmanaged, IAddend<TSelf>
{
    /// <summary>Adds a vector straight from memory, which the compiler does not do for the operator. It checks no bounds.</summary>
    static abstract TSelf Add(TSelf sum, ref TSelf terms, int index);
}
