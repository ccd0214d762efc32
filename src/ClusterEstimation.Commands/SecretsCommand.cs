using System.CommandLine;
using ClusterEstimation.Cluster.Security;
using ClusterEstimation.Commands.Output;

namespace ClusterEstimation.Commands;

internal static class SecretsCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder to write to." };
        var hosts = new Option<string[]>("--host") { Description = "A name by which clients reach the front door. May be repeated.", HelpName = "NAME" };
        var ifAbsent = new Option<bool>("--if-absent") { Description = "If the folder has all the files already, keep them and succeed." };
        var command = new Command("secrets", "Make the certificates and the token for a private cluster.") { folder, hosts, ifAbsent };
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(folder);
            if (parsed.GetValue(ifAbsent) && ClusterSecrets.FileNames.All(name => File.Exists(Path.Combine(path, name))))
            {
                Terminal.PrintLine($"Kept the secrets in {path}.");
                return;
            }

            ClusterSecrets.Write(path, parsed.GetValue(hosts) ?? []);
            Terminal.PrintLine($"Wrote {string.Join(", ", ClusterSecrets.FileNames)} to {path}. Clients need only ca.crt and token.");
        });
        return command;
    }
}
