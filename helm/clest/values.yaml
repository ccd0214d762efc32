# The operations page, docs/cluster/operations.md, covers sizing, upgrades and backups.

image:
  # Build it from deploy/Dockerfile, and push it where the cluster can pull it.
  repository: clest
  # By default, the chart's appVersion.
  tag: ""
  # Such as sha256:…, which takes the place of the tag.
  digest: ""
  pullPolicy: IfNotPresent
  # Such as [{name: my-registry}].
  pullSecrets: []

# Coordinators keep jobs and hand out work. They compute nothing.
coordinators:
  # 1, or 3 with postgresql.existingSecret.
  replicas: 1
  # How long an ended job is kept, such as 30d or 12h. Empty keeps it for ever.
  retention: ""
  # The volume of the SQLite file; unused with PostgreSQL. Kubernetes lets no upgrade change these two.
  storage:
    size: 10Gi
    # Empty for the cluster's default.
    className: ""
  # Unfinished jobs are held in memory, with their data.
  resources:
    requests: {cpu: 250m, memory: 2Gi}
    limits: {}
  # Keep coordinators off spot nodes, and on the workers' architecture.
  nodeSelector: {}
  tolerations: []
  # By default they prefer to be on different nodes.
  affinity: {}
  priorityClassName: ""
  podAnnotations: {}
  podLabels: {}

workers:
  # Ignored with autoscaling or keda.
  replicas: 2
  # A worker has a compute thread for each CPU of its limit, or of its request if it has no limit, rounded up.
  # Its heap, like a coordinator's, is three quarters of the memory limit, or of the request if there is no limit.
  # These fit the smallest nodes. For real work, ask for a node's cores less one.
  resources:
    requests: {cpu: 1, memory: 1Gi}
    limits: {}
  # Needs the metrics server and a CPU request. Workers are either idle or fully busy, so they multiply while there is work.
  autoscaling:
    enabled: false
    minReplicas: 1
    maxReplicas: 20
    # Percent of the CPU request. At 50, each step doubles busy workers.
    targetCpu: 50
    # How long workers stay after the work has run out.
    idleSeconds: 300
  # Scales on the work that is waiting instead, and down to no workers. Needs KEDA and serviceMonitor.enabled.
  # ci/keda-values.yaml is an example.
  keda:
    enabled: false
    # The Prometheus that scrapes this release, such as http://prometheus-operated.monitoring:9090.
    prometheusUrl: ""
    # At 0 there are no workers without work, and at least two with it.
    minReplicas: 0
    maxReplicas: 20
    # There is a worker for each so many seconds of work on one thread. Make it a worker's threads times a minute or so.
    threadSecondsPerWorker: 60
    # How long workers stay after the backlog has fallen.
    idleSeconds: 300
  # How many a node drain or an upgrade may stop at once.
  maxUnavailable: 50%
  # A lost worker costs seconds, so spot nodes suit them. ci/autoscaled-values.yaml is an example.
  nodeSelector: {}
  tolerations: []
  affinity: {}
  priorityClassName: ""
  podAnnotations: {}
  podLabels: {}

# Lets whoever holds the token run R or Python on the workers. Read docs/cluster/security.md first.
scripts:
  enabled: false
  # Any image with a shell, and with Python and NumPy or with R, such as r-base:4.4.2. It gets none of the node's secrets.
  image: ""
  # Its variables, such as {CLEST_PYTHON: /opt/venv/bin/python} where the interpreter is not python3 or Rscript.
  env: {}
  # Scripts compute while their worker waits, so they use its CPUs. Ask for the memory that they need on all its threads.
  resources:
    requests: {cpu: 10m, memory: 1Gi}
    limits: {}

# The time from SIGTERM to SIGKILL. A node hands back its units or saves its jobs at once, and exits within 20 seconds.
terminationGracePeriodSeconds: 30

# debug, info, warning or error.
logLevel: info

# The cluster's DNS suffix. Coordinators are dialled by their full names.
clusterDomain: cluster.local

postgresql:
  # A Secret that holds postgresql://USER:PASSWORD@HOST/DATABASE. Empty keeps jobs in SQLite.
  existingSecret: ""
  key: url
  # The port in that URL, which the NetworkPolicy opens for coordinators.
  port: 5432
  # A Secret with the database's ca.crt, for a URL that ends in ?sslmode=verify-full&sslrootcert=/etc/clest/database/ca.crt.
  caSecret: ""

# Without Secrets of your own the chart makes these, and upgrades keep them.
# Argo CD and others that use `helm template` would get new ones each time, so they need your own.
tls:
  # With ca.crt, tls.crt and tls.key, as `clest secrets` writes them. The certificate must allow both server and client
  # authentication, and name localhost and the front door's Service. ca.crt must hold any intermediate authority, and none
  # that signs for others. Nodes read these once, so restart them after a renewal.
  existingSecret: ""
token:
  # With the key `token`.
  existingSecret: ""

# Nodes talk only to each other, DNS and PostgreSQL. The front door admits `kubectl port-forward`, and pods of this
# namespace that have the label clest/client-of: RELEASE.
networkPolicy:
  enabled: true
  # Others that may reach the HTTPS port, such as an ingress controller or Prometheus. For example:
  #   - namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: monitoring}}
  clients: []

ingress:
  enabled: false
  className: ""
  host: ""
  # The certificate for that host. Empty for the controller's default.
  tlsSecret: ""
  # The controller must speak HTTPS to the pods, and allow bodies of 256 MiB.
  annotations:
    nginx.ingress.kubernetes.io/backend-protocol: HTTPS
    nginx.ingress.kubernetes.io/proxy-body-size: 256m

# Needs the Prometheus Operator.
serviceMonitor:
  enabled: false
  interval: 30s
  # Those that your Prometheus selects by.
  labels: {}
