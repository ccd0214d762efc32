using System.Globalization;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Wire;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace ClusterEstimation.Cluster.Http;

/// <summary>A route for each call of <see cref="IJobService"/>.</summary>
internal static class JobRoutes
{
    private const string OneJob = HttpApi.Jobs + "/{id}";

    public static void Map(IEndpointRouteBuilder app, IJobService jobs, Uploads uploads)
    {
        app.MapPost(HttpApi.Jobs, context => SubmitAsync(context, jobs, uploads));
        app.MapGet(HttpApi.Jobs, async context =>
            await context.Response.WriteAsJsonAsync(await jobs.JobsAsync(context.RequestAborted), ClusterJson.Default.JobStatusArray));
        app.MapGet(HttpApi.Nodes, async context =>
            await context.Response.WriteAsJsonAsync(await jobs.NodesAsync(context.RequestAborted), ClusterJson.Default.NodeStatusArray));
        app.MapGet(OneJob, async context =>
        {
            var wait = TimeSpan.FromSeconds(Number(context, "wait", 0, HttpApi.LongestWait.TotalSeconds, NumberStyles.Float));
            await WriteAsync(context, await jobs.StatusAsync(Id(context), wait, context.RequestAborted));
        });
        app.MapGet(OneJob + "/result", context => SendAsync(context, jobs, JobOutput.Result, HttpApi.Json));
        app.MapGet(OneJob + "/replications",
            context => SendAsync(context, jobs, JobOutput.Replications, "application/octet-stream"));
        app.MapPost(OneJob + "/cancel", async context => await WriteAsync(context, await jobs.CancelAsync(Id(context), context.RequestAborted)));
        app.MapDelete(OneJob, async context =>
        {
            await jobs.DeleteAsync(Id(context), context.RequestAborted);
            context.Response.StatusCode = StatusCodes.Status204NoContent;
        });
    }

    private static async Task SubmitAsync(HttpContext context, IJobService jobs, Uploads uploads)
    {
        if (!context.Request.HasJsonContentType())
            throw new BadHttpRequestException($"Send the job as {HttpApi.Json}.", StatusCodes.Status415UnsupportedMediaType);
        var priority = (int)Number(context, "priority", -JobLimits.MaxPriority, JobLimits.MaxPriority, NumberStyles.Integer);
        var key = context.Request.Headers[HttpApi.KeyHeader].FirstOrDefault() is { } header ? Uri.UnescapeDataString(header) : Guid.NewGuid().ToString();
        var name = context.Request.Query["name"].FirstOrDefault();
        var extends = context.Request.Query["extend"].FirstOrDefault();

        var aborted = context.RequestAborted;
        var status = await uploads.ReceiveAsync(
            context.Request.Body,
            package => jobs.SubmitAsync(
                new(package, key, priority) { Name = name, Extends = extends is null ? null : [extends] }, aborted),
            aborted);
        (context.Response.StatusCode, context.Response.Headers.Location) =
            (StatusCodes.Status202Accepted, $"{HttpApi.Jobs}/{status.Id}");
        await WriteAsync(context, status);
    }

    private static string Id(HttpContext context) => (string)context.GetRouteValue("id")!;

    private static double Number(HttpContext context, string name, double least, double most, NumberStyles style) =>
        double.TryParse(context.Request.Query[name].FirstOrDefault() ?? "0", style, CultureInfo.InvariantCulture, out var value) && value >= least
            && value <= most
            ? value
            : throw new ClusterException(ClusterProblem.Invalid, $"'{name}' must be a number from {least} to {most}.");

    private static Task SendAsync(HttpContext context, IJobService jobs, JobOutput output, string type)
    {
        var mayBePartial = context.Request.Query["partial"].FirstOrDefault() switch
        {
            null or "false" => false,
            "true" => true,
            _ => throw new ClusterException(ClusterProblem.Invalid, "'partial' must be true or false."),
        };
        context.Response.ContentType = type;
        return jobs.DownloadAsync(
            new Download(Id(context), output, mayBePartial), () => context.Response.Body, context.RequestAborted);
    }

    private static Task WriteAsync(HttpContext context, JobStatus status) => context.Response.WriteAsJsonAsync(status, ClusterJson.Default.JobStatus);
}
