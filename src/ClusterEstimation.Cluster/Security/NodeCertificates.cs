using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Cluster.Security;

/// <summary>A node's own certificate, and the private authority that decides who else is a node.</summary>
internal sealed record NodeCertificates(X509Certificate2 Own, X509Certificate2Collection Authorities)
{
    public static NodeCertificates Load(TlsFiles files)
    {
        using var pem = Read($"{files.Certificate} with the key {files.Key}", () => X509Certificate2.CreateFromPemFile(files.Certificate, files.Key));

        // Windows cannot do TLS with a key that came straight from PEM.
        var certificates = new NodeCertificates(X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null), LoadAuthorities(files.Authority));
        return certificates.WhyNotTrust(certificates.Own) is { } why
            ? throw new InputException($"The authority in {files.Authority} does not vouch for {files.Certificate}: {why}.")
            : certificates;
    }

    public static X509Certificate2Collection LoadAuthorities(string path) => Read(path, () =>
    {
        var authorities = new X509Certificate2Collection();
        authorities.ImportFromPemFile(path);
        return authorities.Count > 0 ? authorities : throw new CryptographicException("It holds no PEM certificate.");
    });

    /// <summary>Trusts these authorities and not the system's, and fetches nothing from an address that a certificate names.</summary>
    public static X509ChainPolicy PolicyFor(X509Certificate2Collection authorities)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(authorities);
        return policy;
    }

    /// <summary>Null for a node of ours. Host names are not checked: workers' addresses are not known in advance.</summary>
    public string? WhyNotTrust(X509Certificate2? peer)
    {
        if (peer is null)
            return "no certificate was shown";
        using var chain = new X509Chain { ChainPolicy = PolicyFor(Authorities) };
        return chain.Build(peer) ? null
            : chain.ChainStatus.All(status => status.Status == X509ChainStatusFlags.NotTimeValid) ? "the certificate has expired or is not valid yet"
            : "the certificate is from another authority";
    }

    private static T Read<T>(string what, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot read {what}: {FileProblem.Describe(error, what) ?? error.Message}");
        }
    }
}
