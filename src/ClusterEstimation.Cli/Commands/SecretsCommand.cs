using System.CommandLine;
using ClusterEstimation.Cli.Output;
using ClusterEstimation.Cluster.Security;

namespace ClusterEstimation.Cli.Commands;

internal static class SecretsCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder to write to." };
        var hosts = new Option<string[]>("--host") { Description = "A name by which clients reach the front door. May be repeated.", HelpName = "NAME" };
        var command = new Command("secrets", "Make the certificates and the token for a private cluster.") { folder, hosts };
        command.SetAction(parsed =>
        {
            ClusterSecrets.Write(parsed.GetRequiredValue(folder), parsed.GetValue(hosts) ?? []);
            Terminal.PrintLine(
                $"Wrote {string.Join(", ", ClusterSecrets.FileNames)} to {parsed.GetRequiredValue(folder)}. Clients need only ca.crt and token.");
        });
        return command;
    }
}
