using System.CommandLine;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Security;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Commands.Options;

/// <summary>Certificates and the token. No option takes the token itself, since other users can read a command line.</summary>
internal static class SecurityOptions
{
    public static readonly EnvironmentOption<string> Certificate = EnvironmentOption.Text("--tls-cert", "FILE", "This node's certificate, in PEM.");

    public static readonly EnvironmentOption<string> Key = EnvironmentOption.Text("--tls-key", "FILE", "The certificate's private key, in PEM.");

    public static readonly EnvironmentOption<string> Authority =
        EnvironmentOption.Text("--tls-ca", "FILE", "The authority that signed the cluster's certificates.");

    public static readonly EnvironmentOption<string> TokenFile =
        EnvironmentOption.Text("--token-file", "FILE", "Holds the front door's token. CLEST_TOKEN may give the token itself.");

    public static readonly Option<bool> Insecure = new("--insecure") { Description = "Allow traffic beyond loopback without TLS or a token. [CLEST_INSECURE]" };

    public static bool IsInsecure(ParseResult parsed) => EnvironmentOption.IsOn(parsed, Insecure);

    public static NodeCertificates? Certificates(ParseResult parsed) => (Certificate.Optional(parsed), Key.Optional(parsed), Authority.Optional(parsed)) switch
    {
        (null, null, null) => null,
        ({ } certificate, { } key, { } authority) => NodeCertificates.Load(new TlsFiles(certificate, key, authority)),
        _ => throw new InputException("TLS needs all three of --tls-cert, --tls-key and --tls-ca."),
    };

    public static AccessToken? Token(ParseResult parsed)
    {
        if (TokenFile.Optional(parsed) is not { } path)
            return Environment.GetEnvironmentVariable("CLEST_TOKEN") is { Length: > 0 } text ? new AccessToken(text, "CLEST_TOKEN") : null;
        try
        {
            using var file = new StreamReader(path);
            var text = new char[4096];
            return new AccessToken(new string(text, 0, file.ReadBlock(text)), "--token-file");
        }
        catch (Exception error) when (FileProblem.Describe(error, path) is { } problem)
        {
            // The path is not shown, in case it is the token itself.
            throw new InputException($"Cannot read the file that --token-file names: {problem}");
        }
    }
}
