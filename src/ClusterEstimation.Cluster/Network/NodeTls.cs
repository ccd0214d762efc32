using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Security;

namespace ClusterEstimation.Cluster.Network;

/// <summary>Mutual TLS: each end shows its certificate, and accepts only one from the cluster's authority.</summary>
internal sealed class NodeTls(NodeCertificates certificates, NodeLog log)
{
    private readonly SslStreamCertificateContext _own =
        SslStreamCertificateContext.Create(certificates.Own, additionalCertificates: null, offline: true);

    public async Task<Stream> AsDiallerAsync(Stream connection, CancellationToken cancellation)
    {
        var options = new SslClientAuthenticationOptions
        {
            TargetHost = "",
            ClientCertificateContext = _own,
            CertificateChainPolicy = NodeCertificates.PolicyFor(certificates.Authorities),
            RemoteCertificateValidationCallback = Trusts,
            AllowTlsResume = false,
        };
        var secure = new SslStream(connection);
        await secure.AuthenticateAsClientAsync(options, cancellation);
        return secure;
    }

    public async Task<Stream> AsListenerAsync(Stream connection, CancellationToken cancellation)
    {
        var options = new SslServerAuthenticationOptions
        {
            ServerCertificateContext = _own,
            ClientCertificateRequired = true,
            CertificateChainPolicy = NodeCertificates.PolicyFor(certificates.Authorities),
            RemoteCertificateValidationCallback = Trusts,
            AllowTlsResume = false,
        };
        var secure = new SslStream(connection);
        await secure.AuthenticateAsServerAsync(options, cancellation);
        return secure;
    }

    private bool Trusts(object sender, X509Certificate? peer, X509Chain? chain, SslPolicyErrors errors)
    {
        var isVouchedFor = (errors & ~SslPolicyErrors.RemoteCertificateNameMismatch) == SslPolicyErrors.None;
        if (isVouchedFor || certificates.WhyNotTrust(peer as X509Certificate2) is not { } why)
            return true;
        log.AccessRefused(((SslStream)sender).IsServer ? why : $"at a coordinator that this node dialled, {why}");
        return false;
    }
}
