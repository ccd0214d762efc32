using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.Bubbles;
using ClusterEstimation.Methods.Growth;
using ClusterEstimation.Methods.Learning;
using ClusterEstimation.Methods.Peso;
using ClusterEstimation.Methods.SimulatedMoments;
using ClusterEstimation.Methods.Storage;

namespace ClusterEstimation.Methods;

/// <summary>The methods that ship with the product.</summary>
public static class BuiltInMethods
{
    /// <summary>All of them.</summary>
    public static MethodCatalogue Catalogue { get; } = new(
        new BubbleArRoot(),
        new BubbleConfidenceSet(),
        new BubbleCriticalValues(),
        new BubbleGsadf(),
        new BubbleSimulation(),
        new BubbleStudy(),
        new GrowthFit(),
        new GrowthSimulation(),
        new GrowthStudy(),
        new LearningCriticalValues(),
        new LearningFit(),
        new LearningSimulation(),
        new LearningStudy(),
        new PesoFit(),
        new PesoSimulation(),
        new PesoStudy(),
        new SmeFit(),
        new SmeSimulation(),
        new SmeStudy(),
        new StorageFit(),
        new StorageSimulation(),
        new StorageStudy());
}
