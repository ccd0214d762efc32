using System.Net.Sockets;
using System.Security.Cryptography;
using k8s;
using k8s.Autorest;
using k8s.Models;

namespace ClusterEstimation.SystemTests.Deploy.Kubernetes;

/// <summary>Kubernetes' own API server, on loopback, with one namespace that enforces the "restricted" Pod Security Standard.</summary>
internal sealed class ControlPlane : IDisposable
{
    public const string Namespace = "econ";

    private readonly Scratch _scratch = new();
    private readonly List<Child> _servers = [];
    private readonly string _token = RandomNumberGenerator.GetHexString(32);
    private readonly int _port = Ports.Free();

    private ControlPlane()
    {
        Api = new k8s.Kubernetes(new KubernetesClientConfiguration { Host = $"https://127.0.0.1:{_port}", AccessToken = _token, SkipTlsVerify = true });
        Variables = Chart.Variables(_scratch, _scratch.Write("kubeconfig", $$$"""
            apiVersion: v1
            kind: Config
            current-context: test
            clusters: [{name: test, cluster: {server: "https://127.0.0.1:{{{_port}}}", insecure-skip-tls-verify: true}}]
            users: [{name: test, user: {token: "{{{_token}}}"}}]
            contexts: [{name: test, context: {cluster: test, user: test}}]
            """));
    }

    public IKubernetes Api { get; }

    /// <summary>Point kubectl and Helm at this server, and at no other.</summary>
    public Dictionary<string, string> Variables { get; }

    public static async Task<ControlPlane> StartAsync()
    {
        Needs.Programs("helm", "kubectl", "etcd", "kube-apiserver", "kube-controller-manager");
        var plane = new ControlPlane();
        try
        {
            await plane.StartServersAsync();
            return plane;
        }
        catch
        {
            plane.Dispose();
            throw;
        }
    }

    /// <summary>The controllers that turn workloads into pods, and Services into addresses.</summary>
    public void StartControllers() => _servers.Add(new Child(
        [
            "kube-controller-manager", $"--kubeconfig={Variables["KUBECONFIG"]}", "--leader-elect=false", "--secure-port=0",
            "--controllers=statefulset,deployment,replicaset,job,endpointslice,disruption",
        ],
        Variables));

    /// <summary>Runs helm or kubectl in the namespace, from the checkout.</summary>
    public Task<Outcome> RunAsync(params string[] command) => Child.RunAsync([.. command, "--namespace", Namespace], Variables, Repository.Root);

    public void Dispose()
    {
        Api.Dispose();
        _servers.ForEach(server => server.Dispose());
        _scratch.Dispose();
    }

    private async Task StartServersAsync()
    {
        var (store, peers) = ($"http://127.0.0.1:{Ports.Free()}", $"http://127.0.0.1:{Ports.Free()}");
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var keyFile = _scratch.Write("accounts.key", key.ExportECPrivateKeyPem());
        _servers.Add(new Child(
        [
            "etcd", $"--data-dir={_scratch["etcd"]}", $"--listen-client-urls={store}", $"--advertise-client-urls={store}", $"--listen-peer-urls={peers}",
            $"--initial-advertise-peer-urls={peers}", $"--initial-cluster=default={peers}", "--unsafe-no-fsync",
        ]));
        _servers.Add(new Child(
            [
                "kube-apiserver", $"--etcd-servers={store}", "--bind-address=127.0.0.1", "--advertise-address=127.0.0.1", $"--secure-port={_port}",
                "--endpoint-reconciler-type=none", $"--cert-dir={_scratch["certificates"]}", "--service-cluster-ip-range=10.96.0.0/24",
                $"--token-auth-file={_scratch.Write("tokens", $"{_token},test,1,system:masters")}", "--service-account-issuer=https://127.0.0.1",
                $"--service-account-key-file={keyFile}", $"--service-account-signing-key-file={keyFile}",
            ],
            Variables));
        await Wait.UntilAsync(IsReadyAsync, () => string.Join('\n', _servers.SelectMany(server => server.ErrorLines)));

        string[] modes = ["enforce", "warn"];
        var labels = modes.ToDictionary(mode => $"pod-security.kubernetes.io/{mode}", _ => "restricted");
        await Api.CoreV1.CreateNamespaceAsync(new V1Namespace { Metadata = new() { Name = Namespace, Labels = labels } });
        await Api.CoreV1.CreateNamespacedServiceAccountAsync(new V1ServiceAccount { Metadata = new() { Name = "default" } }, Namespace);
    }

    private async Task<bool> IsReadyAsync()
    {
        try
        {
            return (await Api.CoreV1.ListNamespacedServiceAsync("default")).Items.Count > 0;
        }
        catch (Exception error) when (error is HttpRequestException or SocketException or HttpOperationException)
        {
            return false;
        }
    }
}
