using System.Text.RegularExpressions;
using ClusterEstimation.Jobs;
using Npgsql;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>Reads a connection URL as libpq writes it and database services hand it out. Npgsql reads none.</summary>
internal static partial class PostgreSqlUrl
{
    /// <summary>libpq's names for Npgsql's settings. Npgsql's own names are understood too.</summary>
    private static readonly Dictionary<string, string> Names = new()
    {
        ["application_name"] = "Application Name",
        ["channel_binding"] = "Channel Binding",
        ["client_encoding"] = "Client Encoding",
        ["connect_timeout"] = "Timeout",
        ["dbname"] = "Database",
        ["fallback_application_name"] = "Application Name",
        ["gssencmode"] = "GSS Encryption Mode",
        ["keepalives"] = "TCP Keepalive",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
        ["krbsrvname"] = "Kerberos Service Name",
        ["load_balance_hosts"] = "Load Balance Hosts",
        ["require_auth"] = "Require Auth",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslmode"] = "SSL Mode",
        ["sslnegotiation"] = "SSL Negotiation",
        ["sslpassword"] = "SSL Password",
        ["sslrootcert"] = "Root Certificate",
        ["target_session_attrs"] = "Target Session Attributes",
        ["user"] = "Username",
    };

    /// <exception cref="FormatException">It is no such URL. The message may hold a part of the password.</exception>
    /// <exception cref="InputException">One of its parameters cannot be used.</exception>
    public static NpgsqlConnectionStringBuilder Parse(string url)
    {
        var parts = Url().Match(url) is { Success: true } match ? match.Groups : throw new FormatException();
        string? Part(string name) => parts[name].Length == 0 ? null : Uri.UnescapeDataString(parts[name].Value);

        // An @ further on is most often the true end of a password that holds a character which a URL must escape.
        if (!parts["user"].Success && url.Contains('@'))
            throw new FormatException();

        var settings = new NpgsqlConnectionStringBuilder
        {
            Database = Part("database"),
            Username = Part("user"),
            Password = Part("password"),
        };
        SetHosts(settings, parts["hosts"].Value);
        foreach (var parameter in parts["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var (key, value) = parameter.Split('=', 2) is [var left, var right]
                ? (left, right)
                : throw new FormatException();
            Set(settings, Decode(key), Decode(value));
        }

        // Npgsql refuses to choose among the hosts unless there are several, and a coordinator needs the one that takes
        // writes.
        var hasSeveralHosts = settings.Host?.Contains(',') == true;
        settings.TargetSessionAttributes = hasSeveralHosts ? settings.TargetSessionAttributes ?? "primary" : null;
        return settings;
    }

    private static string Decode(string text) => Uri.UnescapeDataString(text.Replace('+', ' '));

    private static GroupCollection HostParts(string host) =>
        Host().Match(host) is { Success: true, Groups: var parts }
            && (!parts["port"].Success || ushort.TryParse(parts["port"].Value, out _))
            ? parts
            : throw new FormatException();

    private static void SetHosts(NpgsqlConnectionStringBuilder settings, string list)
    {
        if (list.Split(',').Select(HostParts).ToList() is not [var only])
        {
            settings.Host = list;
            return;
        }

        settings.Host = Uri.UnescapeDataString(only["name"].Value);
        if (only["port"].Success)
            settings["Port"] = only["port"].Value;
    }

    private static void Set(NpgsqlConnectionStringBuilder settings, string key, string value)
    {
        var name = Names.GetValueOrDefault(key, key);

        // What is no plain word may be a piece of the password, and is not repeated.
        var shown = Word().IsMatch(key) ? $"'{key}'" : "one";
        if (name.Length == 0 || !settings.ContainsKey(name))
            throw new InputException($"--store: the URL has a parameter that is not supported: {shown}. Leave it out.");
        try
        {
            settings[name] = (key, value) switch
            {
                ("sslmode", _) => value.Replace("-", "", StringComparison.Ordinal),
                ("sslrootcert", "system") => null,
                ("keepalives", "0" or "1") => value == "1",
                ("load_balance_hosts", "random" or "disable") => value == "random",
                _ => value,
            };
        }
        catch (Exception error) when (error is ArgumentException or FormatException)
        {
            throw new InputException($"--store: the URL has a parameter whose value is not valid: {shown}.");
        }

        // The system's authorities vouch for anybody's server, so its name must be checked.
        if ((key, value) is ("sslrootcert", "system"))
            settings.SslMode = SslMode.VerifyFull;
    }

    [GeneratedRegex(@"^postgres[\w+]*://((?<user>[^:@/?#]*)(:(?<password>[^@/?#]*))?@)?" +
        @"(?<hosts>[^@/?#]*)(/(?<database>[^?#]*))?(\?(?<query>.*))?$")]
    private static partial Regex Url();

    [GeneratedRegex(@"^(\[(?<name>[\da-fA-F:.]+)\]|(?<name>[^:\[\]]*))(:(?<port>\d{1,5}))?$")]
    private static partial Regex Host();

    [GeneratedRegex("^[a-z_]{1,40}$")]
    private static partial Regex Word();
}
