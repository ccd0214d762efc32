using System.Globalization;
using System.Net;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Wire;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Serilog;

namespace ClusterEstimation.Cluster.Http;

/// <summary>Passes HTTP requests to the client actor. Actor addresses do not survive a port forward or an ingress; these routes do.</summary>
internal sealed class FrontDoor(WebApplication app) : IAsyncDisposable
{
    public static async Task<FrontDoor> OpenAsync(NodeOptions options, ActorJobService jobs, NodeLog log)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = HttpApi.MaxPackageBytes;
            kestrel.Listen(IPAddress.Parse(options.Host), options.HttpPort!.Value);
        });
        builder.Services.AddRoutingCore().AddSerilog().AddSingleton<IHostLifetime, CallerOwnedLifetime>();

        var app = builder.Build();
        app.Use(ReportRefusals);
        app.MapGet("/readyz", async context =>
        {
            await jobs.CheckReadyAsync(context.RequestAborted);
            await context.Response.WriteAsync("ready\n");
        });
        app.MapPost(HttpApi.Jobs, context => SubmitAsync(context, jobs));
        app.MapGet(HttpApi.Jobs + "/{id}", async context =>
        {
            var wait = TimeSpan.FromSeconds(Number(context, "wait", 0, HttpApi.LongestWait.TotalSeconds));
            await WriteAsync(context, await jobs.StatusAsync(Id(context), wait, context.RequestAborted));
        });
        app.MapGet(HttpApi.Jobs + "/{id}/result", async context =>
        {
            var result = await jobs.ResultAsync(Id(context), context.RequestAborted);
            (context.Response.ContentType, context.Response.ContentLength) = (HttpApi.Json, result.Length);
            await context.Response.Body.WriteAsync(result, context.RequestAborted);
        });

        await app.StartAsync();
        log.FrontDoorOpened(app.Urls.First());
        return new FrontDoor(app);
    }

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        await app.StopAsync(patience.Token);
        await app.DisposeAsync();
    }

    private static async Task SubmitAsync(HttpContext context, ActorJobService jobs)
    {
        if (!context.Request.HasJsonContentType())
            throw new BadHttpRequestException($"Send the job as {HttpApi.Json}.", StatusCodes.Status415UnsupportedMediaType);

        using var package = new MemoryStream();
        await context.Request.Body.CopyToAsync(package, context.RequestAborted);
        var key = context.Request.Headers[HttpApi.KeyHeader].FirstOrDefault() ?? Guid.NewGuid().ToString();
        var status = await jobs.SubmitAsync(package.ToArray(), key, priority: 0, context.RequestAborted);
        context.Response.StatusCode = StatusCodes.Status202Accepted;
        context.Response.Headers.Location = $"{HttpApi.Jobs}/{status.Id}";
        await WriteAsync(context, status);
    }

    private static async Task ReportRefusals(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (Exception error) when (error is ClusterException or BadHttpRequestException)
        {
            var refusal = new Refusal((error as ClusterException)?.Problem ?? ClusterProblem.Invalid, error.Message);
            context.Response.StatusCode = (error as BadHttpRequestException)?.StatusCode ?? (int)HttpApi.StatusOf(refusal.Problem);
            await context.Response.WriteAsJsonAsync(refusal, ClusterJson.Default.Refusal);
        }
    }

    private static string Id(HttpContext context) => (string)context.GetRouteValue("id")!;

    private static double Number(HttpContext context, string name, double least, double most) =>
        double.TryParse(context.Request.Query[name].FirstOrDefault() ?? "0", CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
            ? value
            : throw new ClusterException(ClusterProblem.Invalid, $"'{name}' must be a number from {least} to {most}.");

    private static Task WriteAsync(HttpContext context, JobStatus status) => context.Response.WriteAsJsonAsync(status, ClusterJson.Default.JobStatus);
}
