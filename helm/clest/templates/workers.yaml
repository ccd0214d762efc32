{{- $name := printf "%s-worker" (include "clest.name" .) -}}
{{- $workers := .Values.workers -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
  labels: {{- include "clest.labels" . | nindent 4 }}
spec:
  {{- if not (or $workers.autoscaling.enabled (dig "keda" "enabled" false $workers)) }}
  replicas: {{ int $workers.replicas }}
  {{- end }}
  strategy:
    # Workers usually fill their nodes, so an old one goes before a new one comes.
    rollingUpdate: {maxSurge: 0, maxUnavailable: {{ $workers.maxUnavailable }}}
  selector:
    matchLabels:
      {{- include "clest.selector" . | nindent 6 }}
      app.kubernetes.io/component: worker
  template: {{- include "clest.node" (dict "root" . "role" "worker" "own" $workers) | nindent 4 }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ $name }}
  labels: {{- include "clest.labels" . | nindent 4 }}
spec:
  maxUnavailable: {{ $workers.maxUnavailable }}
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "clest.selector" . | nindent 6 }}
      app.kubernetes.io/component: worker
{{- with $workers.autoscaling }}
{{- if .enabled }}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: {{ $name }}
  labels: {{- include "clest.labels" $ | nindent 4 }}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: {{ $name }}}
  minReplicas: {{ int .minReplicas }}
  maxReplicas: {{ int .maxReplicas }}
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: {{ int .targetCpu }}}
  behavior:
    scaleDown: {stabilizationWindowSeconds: {{ int .idleSeconds }}}
{{- end }}
{{- end }}
