using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Cluster.Security;

/// <summary>Makes all that a private cluster needs: an authority, one certificate for its nodes, and a token.</summary>
internal static class ClusterSecrets
{
    public static readonly string[] FileNames = ["ca.crt", "tls.crt", "tls.key", "token"];

    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(5 * 365);

    /// <summary>The authority's key is thrown away, so no other certificate can ever be made from it.</summary>
    /// <param name="folder">Receives the files, none of which may exist.</param>
    /// <param name="hosts">The names by which clients reach the front door, besides loopback.</param>
    public static void Write(string folder, IEnumerable<string> hosts)
    {
        if (FileNames.Select(name => Path.Combine(folder, name)).FirstOrDefault(Path.Exists) is { } existing)
            throw new InputException($"{existing} exists, and will not be replaced. Choose another folder.");

        var (from, until) = (DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow + Lifetime);
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256), key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var authority = AuthorityRequest(authorityKey).CreateSelfSigned(from, until);
        using var node = NodeRequest(key, authority, hosts).Create(authority, from, until.AddDays(-1), RandomNumberGenerator.GetBytes(16));

        // The token has no line end, since Prometheus' operator copies the file into a header as it is.
        string[] pems = [authority.ExportCertificatePem(), node.ExportCertificatePem(), key.ExportPkcs8PrivateKeyPem()];
        string[] contents = [.. pems.Select(pem => pem + "\n"), RandomNumberGenerator.GetHexString(48, true)];
        try
        {
            Directory.CreateDirectory(folder);
            foreach (var (name, text) in FileNames.Zip(contents))
                WritePrivately(Path.Combine(folder, name), text);
        }
        catch (Exception error) when (FileProblem.Describe(error, "") is { } problem)
        {
            throw new InputException($"Cannot write to {folder}: {problem}");
        }
    }

    private static CertificateRequest AuthorityRequest(ECDsa key)
    {
        var request = new CertificateRequest($"CN=clest authority {RandomNumberGenerator.GetHexString(8, true)}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, true, 0, true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, false));
        return request;
    }

    private static CertificateRequest NodeRequest(ECDsa key, X509Certificate2 authority, IEnumerable<string> hosts)
    {
        var names = new SubjectAlternativeNameBuilder();
        foreach (var host in hosts.Union(["localhost", "127.0.0.1", "::1"]))
        {
            if (IPAddress.TryParse(host, out var address))
                names.AddIpAddress(address);
            else
                names.AddDnsName(Uri.CheckHostName(host) == UriHostNameType.Dns ? host : throw new InputException($"--host: '{host}' is not a host name."));
        }

        var (server, client) = (new Oid("1.3.6.1.5.5.7.3.1"), new Oid("1.3.6.1.5.5.7.3.2"));
        var request = new CertificateRequest("CN=clest node", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, true));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([server, client], false));
        request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(authority, true, false));
        return request;
    }

    private static void WritePrivately(string path, string text)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        using var writer = new StreamWriter(path, options);
        writer.Write(text);
    }
}
