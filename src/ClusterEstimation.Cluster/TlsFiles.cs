namespace ClusterEstimation.Cluster;

/// <summary>The PEM files with which a node proves itself to others, and judges them.</summary>
/// <param name="Certificate">The node's certificate.</param>
/// <param name="Key">Its private key.</param>
/// <param name="Authority">The authority that signed it. Any holder of a certificate from there is trusted as a node.</param>
public sealed record TlsFiles(string Certificate, string Key, string Authority);
