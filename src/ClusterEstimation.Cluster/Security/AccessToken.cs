using System.Security.Cryptography;
using System.Text;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Cluster.Security;

/// <summary>The front door's bearer token. It is a class of its own so that no log or message can print it by accident.</summary>
internal sealed class AccessToken
{
    private const int MinLength = 16;

    private readonly string _value;

    /// <param name="text">The token.</param>
    /// <param name="source">Where it came from, for messages.</param>
    public AccessToken(string text, string source)
    {
        _value = text.Trim();
        if (_value.Length is < MinLength or > 1024 || _value.Any(c => c is <= ' ' or > '~'))
            throw new InputException($"{source}: a token is {MinLength} to 1024 ASCII characters without spaces.");
    }

    public string Header => $"Bearer {_value}";

    public bool Matches(string? header) =>
        CryptographicOperations.FixedTimeEquals(SHA256.HashData(Encoding.UTF8.GetBytes(header ?? "")), SHA256.HashData(Encoding.UTF8.GetBytes(Header)));

    public override string ToString() => "(secret)";
}
