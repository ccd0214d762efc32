{{- /* `helm upgrade --reuse-values` from a chart without these values leaves them out. */ -}}
{{- with .Values.workers.keda }}
{{- if .enabled }}
{{- $name := include "clest.name" $ }}
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: {{ $name }}-worker
  labels: {{- include "clest.labels" $ | nindent 4 }}
spec:
  scaleTargetRef: {name: {{ $name }}-worker}
  {{- if int .minReplicas }}
  minReplicaCount: {{ int .minReplicas }}
  {{- else }}
  # None without work, and with any at least two, so that they check each other.
  idleReplicaCount: 0
  minReplicaCount: {{ min 2 (int .maxReplicas) }}
  {{- end }}
  maxReplicaCount: {{ int .maxReplicas }}
  pollingInterval: 10
  cooldownPeriod: {{ int .idleSeconds }}
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown: {stabilizationWindowSeconds: {{ int .idleSeconds }}}
  triggers:
    - type: prometheus
      metadata:
        serverAddress: {{ quote .prometheusUrl }}
        query: {{ printf "max(clest_backlog_thread_seconds{namespace=%q,service=\"%s-coordinator\"})" $.Release.Namespace $name | quote }}
        threshold: {{ int .threadSecondsPerWorker | quote }}
        # During a failover nobody reports the backlog, which must not read as no work.
        ignoreNullValues: "false"
{{- end }}
{{- end }}
