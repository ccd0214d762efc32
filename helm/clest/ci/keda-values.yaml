# No workers without work, and up to two hundred with it. Needs KEDA and the Prometheus Operator.
workers:
  keda:
    enabled: true
    prometheusUrl: http://prometheus-operated.monitoring:9090
    maxReplicas: 200
    # A minute's work for each worker of seven threads.
    threadSecondsPerWorker: 420
  resources:
    requests: {cpu: 7, memory: 6Gi}
serviceMonitor: {enabled: true, interval: 15s, labels: {release: prometheus}}
networkPolicy:
  clients:
    - namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: monitoring}}
