# From the project's folder:
#   docker buildx build -f deploy/Dockerfile --platform linux/amd64,linux/arm64 -t REGISTRY/clest:0.1.0 --push .

# The compiler runs natively and targets either architecture, so no emulation is needed.
FROM --platform=$BUILDPLATFORM mcr.microsoft.com/dotnet/sdk:10.0 AS build
ARG TARGETARCH
WORKDIR /source
COPY .editorconfig Directory.Build.props Directory.Packages.props ./
COPY src src
COPY docs/reference/warnings.md docs/reference/
# The classic studies are built into the program.
COPY examples examples
RUN dotnet publish src/ClusterEstimation.Cli -c Release --arch $TARGETARCH --no-self-contained -p:PublishReadyToRun=true -o out/app
COPY examples out/app/examples
RUN mkdir -p out/state

# The runtime alone, with no shell and no package manager.
FROM mcr.microsoft.com/dotnet/aspnet:10.0-noble-chiseled
COPY --from=build /source/out/app /app
COPY --from=build --chown=1654:1654 /source/out/state /var/lib/clest
USER 1654:1654
WORKDIR /var/lib/clest
EXPOSE 4053 8443
ENTRYPOINT ["/app/clest"]
