using System.Text;
using System.Text.RegularExpressions;
using k8s;
using k8s.Models;

namespace ClusterEstimation.SystemTests.Deploy.Kubernetes;

/// <summary>Turns a pod into a container as a kubelet does: variables, arguments and volumes. What it does not know, it refuses.</summary>
internal sealed partial class PodSetup(IKubernetes api, V1Pod pod, V1Container container, string address, Scratch node)
{
    private readonly V1Container _container = container;
    private readonly V1PodSecurityContext _identity = pod.Spec.SecurityContext;

    public async Task<Container> CreateAsync(Image image, string hostsFile)
    {
        var isStock = _container != pod.Spec.Containers[0];
        Assert.True(_container is { EnvFrom: null, WorkingDir: null, Lifecycle: null } && isStock == _container.Command is not null);
        Assert.True(pod.Spec is { InitContainers: null, ShareProcessNamespace: null or false, HostPID: null or false });
        var variables = new Dictionary<string, string>();
        foreach (var service in pod.Spec.EnableServiceLinks == false ? [] : (await api.CoreV1.ListNamespacedServiceAsync(pod.Namespace())).Items)
            variables[$"{service.Name().ToUpperInvariant().Replace('-', '_')}_PORT"] = $"tcp://{service.Spec.ClusterIP}:{service.Spec.Ports[0].Port}";
        string Expand(string text) => Reference().Replace(text, match => variables.GetValueOrDefault(match.Groups[1].Value, match.Value));
        foreach (var variable in _container.Env ?? [])
            variables[variable.Name] = variable.ValueFrom is null ? Expand(variable.Value) : await ValueAsync(variable.ValueFrom);

        var mounts = new List<Mount>();
        foreach (var mount in _container.VolumeMounts)
        {
            var folder = await FolderAsync(pod.Spec.Volumes.Single(volume => volume.Name == mount.Name));
            mounts.Add(new Mount(folder, mount.MountPath, mount.ReadOnlyProperty == true));
        }

        return new Container(image, $"{_identity.RunAsUser}:{_identity.RunAsGroup}", hostsFile)
        {
            Arguments = [.. (_container.Command ?? _container.Args).Select(Expand)],
            IsStock = isStock,
            Variables = variables,
            Mounts = mounts,
            ExtraGroup = _identity.FsGroup,
        };
    }

    private async Task<string> ValueAsync(V1EnvVarSource source) => source switch
    {
        { FieldRef.FieldPath: "metadata.name" } => pod.Name(),
        { FieldRef.FieldPath: "status.podIP" } => address,
        { FieldRef.FieldPath: var path } when path.Split('\'') is ["metadata.labels[", var label, "]"] => pod.Labels()[label],
        { SecretKeyRef: { } secret } => Encoding.UTF8.GetString((await SecretAsync(secret.Name))[secret.Key]),
        { ResourceFieldRef: { } field } when field.Resource.Split('.') is [var kind, var name] =>
            $"{Math.Ceiling((kind == "limits" ? _container.Resources.Limits : _container.Resources.Requests)[name].ToDecimal() / field.Divisor.ToDecimal())}",
        _ => throw new NotSupportedException(KubernetesJson.Serialize(source)),
    };

    private async Task<IDictionary<string, byte[]>> SecretAsync(string name) => (await api.CoreV1.ReadNamespacedSecretAsync(name, pod.Namespace())).Data;

    private async Task<string> FolderAsync(V1Volume volume)
    {
        var folder = Directory.CreateDirectory(node[volume.PersistentVolumeClaim?.ClaimName ?? $"{pod.Uid()}-{volume.Name}"]).FullName;
        var (files, mode) = volume switch
        {
            { Secret: { } secret } => (await SecretAsync(secret.SecretName), secret.DefaultMode),
            { ConfigMap: { } map } => ((await api.CoreV1.ReadNamespacedConfigMapAsync(map.Name, pod.Namespace())).Data
                .ToDictionary(entry => entry.Key, entry => Encoding.UTF8.GetBytes(entry.Value)), map.DefaultMode),
            { EmptyDir: not null } or { PersistentVolumeClaim: not null } => (new Dictionary<string, byte[]>(), null),
            _ => throw new NotSupportedException(KubernetesJson.Serialize(volume)),
        };
        foreach (var item in volume.Secret?.Items ?? [.. files.Keys.Select(key => new V1KeyToPath { Key = key, Path = key })])
        {
            File.WriteAllBytes($"{folder}/{item.Path}", files[item.Key]);
            (await Child.RunAsync(["chmod", Convert.ToString(mode.Value, 8), $"{folder}/{item.Path}"])).Succeeded();
        }

        // Volumes belong to root, and only fsGroup opens them to the pod.
        (await Child.RunAsync(["chgrp", "-R", $"{_identity.FsGroup ?? 0}", folder])).Succeeded();
        (await Child.RunAsync(["chmod", volume.EmptyDir is null ? "2775" : "777", folder])).Succeeded();
        return folder;
    }

    [GeneratedRegex(@"\$\((\w+)\)")]
    private static partial Regex Reference();
}
