{{- $name := printf "%s-coordinator" (include "clest.name" .) -}}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ $name }}
  labels: {{- include "clest.labels" . | nindent 4 }}
spec:
  serviceName: {{ $name }}
  replicas: {{ int .Values.coordinators.replicas }}
  # None is ready before a majority runs, so they cannot start in turn. Updates still take one at a time.
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      {{- include "clest.selector" . | nindent 6 }}
      app.kubernetes.io/component: coordinator
  template: {{- include "clest.node" (dict "root" . "role" "coordinator" "own" .Values.coordinators) | nindent 4 }}
  {{- if not .Values.postgresql.existingSecret }}
  volumeClaimTemplates:
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata: {name: store}
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.coordinators.storage.className }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests: {storage: {{ .Values.coordinators.storage.size }}}
  {{- end }}
---
# Gives each coordinator its name, also while it is still looking for the others.
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  labels:
    {{- include "clest.labels" . | nindent 4 }}
    app.kubernetes.io/component: coordinator
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    {{- include "clest.selector" . | nindent 4 }}
    app.kubernetes.io/component: coordinator
  ports:
    - {name: nodes, port: 4053, targetPort: nodes}
    - {name: https, port: 8443, targetPort: https}
---
# Three keep their majority through a drain. One alone may be moved, and its jobs resume.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ $name }}
  labels: {{- include "clest.labels" . | nindent 4 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "clest.selector" . | nindent 6 }}
      app.kubernetes.io/component: coordinator
