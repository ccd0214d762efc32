using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Wire;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Serilog;
using KestrelServerOptions = Microsoft.AspNetCore.Server.Kestrel.Core.KestrelServerOptions;

namespace ClusterEstimation.Cluster.Http;

/// <summary>A node's web server. Actor addresses do not survive a port forward or an ingress; these routes do.</summary>
internal sealed class FrontDoor(WebApplication app) : IAsyncDisposable
{
    public static async Task<FrontDoor> OpenAsync(NodeOptions options, NodeContext node, ActorJobService jobs)
    {
        var crowd = new CrowdControl();
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration()
            .ConfigureKestrel(kestrel => Listen(kestrel, options, crowd));
        builder.Services.AddRoutingCore().AddSerilog().AddSingleton<IHostLifetime, CallerOwnedLifetime>();

        var app = builder.Build();
        app.Use(ReportRefusals);
        app.Use(new Gatekeeper(options, node.Log).AdmitAsync);
        app.Use(crowd.ServeAsync);
        app.MapGet(Gatekeeper.Liveness, context => context.Response.WriteAsync("alive\n"));
        app.MapGet(Gatekeeper.Readiness, context => ReportReadinessAsync(context, options, jobs));
        app.MapGet("/metrics", context => MetricsPage.WriteAsync(context, node.Counters));
        JobRoutes.Map(app, jobs, new Uploads(node.Timings.UploadSilence));
        app.MapFallback("{*path}", _ => throw new ClusterException(ClusterProblem.NotFound, "There is no such route, or not for this method."));

        await app.StartAsync();
        node.Log.FrontDoorOpened(app.Urls.First());
        return new FrontDoor(app);
    }

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        await app.StopAsync(patience.Token);
        await app.DisposeAsync();
    }

    private static async Task ReportReadinessAsync(HttpContext context, NodeOptions options, ActorJobService jobs)
    {
        var query = context.Request.Query;
        try
        {
            await jobs.CheckReadyAsync(evenIfFull: query["full"] == "ok", context.RequestAborted);
            await context.Response.WriteAsync("ready\n");
        }
        catch (ClusterException) when (query["alone"] == "ok")
        {
            // A rolling update waits for each coordinator before it mends the next, and one of three cannot lead.
            if (!await OtherCoordinators.AreAllDownAsync(options))
                throw;
            await context.Response.WriteAsync("alone\n");
        }
    }

    private static void Listen(KestrelServerOptions kestrel, NodeOptions options, CrowdControl crowd)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = JobLimits.MaxPackageBytes;
        kestrel.Listen(options.ListensOn, options.HttpPort!.Value, listener =>
        {
            listener.Use(next => connection => crowd.ConnectAsync(connection, next));
            if (options.Tls is { } tls)
                listener.UseHttps(tls.Own);
        });
    }

    private static async Task ReportRefusals(HttpContext context, RequestDelegate next)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        try
        {
            await next(context);
        }
        catch (ClusterException) when (context.Response.HasStarted)
        {
            // The client must see that the file is cut short.
            context.Abort();
        }
        catch (Exception error) when (error is ClusterException or BadHttpRequestException)
        {
            var refusal = new Refusal((error as ClusterException)?.Problem ?? ClusterProblem.Invalid, error.Message);
            context.Response.StatusCode = (error as BadHttpRequestException)?.StatusCode ?? (int)HttpApi.StatusOf(refusal.Problem);
            await context.Response.WriteAsJsonAsync(refusal, ClusterJson.Default.Refusal);
        }
    }
}
