using k8s;

namespace ClusterEstimation.SystemTests.Deploy;

/// <summary>The Helm chart, with no cluster.</summary>
internal static class Chart
{
    public static string Folder => Repository.File("helm/clest");

    /// <summary>The options for a file under <c>ci/</c>, or for the defaults.</summary>
    public static string[] Values(string name) => name == "default" ? [] : ["--values", $"{Folder}/ci/{name}-values.yaml"];

    /// <summary>Keeps Helm and kubectl from the user's settings and clusters.</summary>
    public static Dictionary<string, string> Variables(Scratch home, string kubeconfig) => new()
    {
        ["HOME"] = home.Root,
        ["KUBECONFIG"] = kubeconfig,
        ["KUBERNETES_SERVICE_HOST"] = "",
        ["KUBERNETES_SERVICE_PORT"] = "",
        ["HELM_KUBEAPISERVER"] = "",
        ["HELM_KUBECONTEXT"] = "",
    };

    public static async Task<Outcome> HelmAsync(params string[] arguments)
    {
        Needs.Programs("helm");
        using var home = new Scratch();
        return await Child.RunAsync(["helm", .. arguments, "--kube-version", "1.34.0"], Variables(home, home.Write("kubeconfig", "")));
    }

    public static async Task<List<object>> RenderAsync(params string[] options) =>
        KubernetesYaml.LoadAllFromString((await HelmAsync(["template", "clest", Folder, .. options])).Succeeded().Output, strict: true);
}
