namespace ClusterEstimation.Models.Language;

/// <summary>Functions that one model's equations may call, besides those of the language.</summary>
internal interface IAddedFunctions
{
    IReadOnlyList<string> Names { get; }

    /// <summary>How many arguments each takes.</summary>
    int Arity { get; }

    /// <summary>Writes a call on these terms, and gives the term for its value.</summary>
    int Call(string name, int[] arguments);
}
