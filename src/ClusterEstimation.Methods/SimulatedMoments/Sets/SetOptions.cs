namespace ClusterEstimation.Methods.SimulatedMoments.Sets;

internal enum SetTest
{
    /// <summary>Stock and Wright (2000).</summary>
    S,

    /// <summary>Dufour (2006).</summary>
    MonteCarlo,
}

/// <summary>What is done with the free parameters that a set is not over.</summary>
internal enum OtherParameters
{
    Concentrate,
    Project,
}

/// <summary>A test of values of some parameters, which a set inverts.</summary>
internal interface ISetOptions
{
    const string TestDescription = "The test that is inverted: Stock and Wright's S, or Dufour's exact Monte Carlo test.";

    const string OthersDescription =
        "How to treat the other free parameters: concentrate is valid if they are well identified; project is always "
        + "valid, and wider.";

    Axes Over { get; }

    SetTest Test { get; }

    OtherParameters Others { get; }
}
