{{/* What every pod has: the "restricted" Pod Security Standard, and no way to the Kubernetes API. */}}
{{- define "clest.podBasics" -}}
automountServiceAccountToken: false
# A Service named clest would otherwise set CLEST_PORT.
enableServiceLinks: false
securityContext:
  runAsNonRoot: true
  runAsUser: 1654
  runAsGroup: 1654
  fsGroup: 1654
  seccompProfile: {type: RuntimeDefault}
{{- with .Values.image.pullSecrets }}
imagePullSecrets: {{- toYaml . | nindent 2 }}
{{- end }}
{{- end -}}

{{- define "clest.containerBasics" -}}
image: {{ include "clest.image" . | quote }}
{{ include "clest.confinement" . }}
{{- end -}}

{{- define "clest.confinement" -}}
imagePullPolicy: {{ .Values.image.pullPolicy }}
terminationMessagePolicy: FallbackToLogsOnError
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
{{- end -}}

{{/* A variable with a resource's limit, or else its request. With neither, the program sees the whole machine. */}}
{{- define "clest.resourceVariable" -}}
{{- $kind := dig "limits" .resource "" .resources | empty | ternary "requests" "limits" -}}
{{- if dig $kind .resource "" .resources -}}
- name: {{ .name }}
  valueFrom:
    resourceFieldRef: {resource: {{ $kind }}.{{ .resource }}, divisor: "1"}
{{- end -}}
{{- end -}}

{{/* The container in which a worker's scripts run. It must never mount a secret, or write to the worker's folder. */}}
{{- define "clest.scripts" -}}
- name: scripts
  image: {{ .Values.scripts.image | quote }}
  {{- include "clest.confinement" . | nindent 2 }}
  command: [sh, -c, "trap 'exit 0' TERM; until [ -f /run/clest/serve.sh ]; do sleep 1; done; exec sh /run/clest/serve.sh"]
  env:
    {{- range $name, $value := merge (dict) (.Values.scripts.env | default dict) (dict "HOME" "/tmp") }}
    - {name: {{ quote $name }}, value: {{ quote $value }}}
    {{- end }}
  resources: {{- toYaml (.Values.scripts.resources | default dict) | nindent 4 }}
  volumeMounts:
    - {name: scripts, mountPath: /run/clest, readOnly: true}
    - {name: scratch, mountPath: /tmp}
{{- end -}}

{{/* A node's pod. Takes the chart as root, the role, and that role's values as own. */}}
{{- define "clest.node" -}}
{{- $values := .root.Values -}}
{{- $isCoordinator := eq .role "coordinator" -}}
{{- $allowsScripts := dig "scripts" "enabled" false $values.AsMap -}}
{{- $runsScripts := and $allowsScripts (not $isCoordinator) -}}
metadata:
  labels:
    {{- include "clest.labels" .root | nindent 4 }}
    app.kubernetes.io/component: {{ .role }}
    {{- with .own.podLabels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
  {{- $evictable := dict "cluster-autoscaler.kubernetes.io/safe-to-evict-local-volumes" (ternary "tmp,scripts,scratch" "tmp" $runsScripts) }}
  annotations: {{- merge (dict) (.own.podAnnotations | default dict) $evictable | toYaml | nindent 4 }}
spec:
  {{- include "clest.podBasics" .root | nindent 2 }}
  terminationGracePeriodSeconds: {{ int $values.terminationGracePeriodSeconds }}
  {{- range $key := list "nodeSelector" "tolerations" "affinity" "priorityClassName" }}
  {{- with get $.own $key }}
  {{- dict $key . | toYaml | nindent 2 }}
  {{- end }}
  {{- end }}
  {{- if and $isCoordinator (not .own.affinity) }}
  affinity:
    podAntiAffinity:
      preferredDuringSchedulingIgnoredDuringExecution:
        - weight: 100
          podAffinityTerm:
            topologyKey: kubernetes.io/hostname
            labelSelector:
              matchLabels:
                {{- include "clest.selector" .root | nindent 16 }}
                app.kubernetes.io/component: coordinator
  {{- end }}
  containers:
    - name: {{ .role }}
      {{- include "clest.containerBasics" .root | nindent 6 }}
      args:
        - node
        - --role={{ .role }}
        {{- if $isCoordinator }}
        - --host=$(POD_NAME).{{ include "clest.coordinatorDomain" .root }}
        {{- else }}
        - --host=$(POD_IP)
        {{- end }}
        # A forwarded port arrives on loopback.
        - --bind=0.0.0.0
        - --port=4053
        - --http-port=8443
        - --join={{ include "clest.join" .root }}
        - --tls-cert=/etc/clest/tls/tls.crt
        - --tls-key=/etc/clest/tls/tls.key
        - --tls-ca=/etc/clest/tls/ca.crt
        - --token-file=/etc/clest/token/token
        - --log-level={{ $values.logLevel }}
        {{- if $allowsScripts }}
        - --allow-scripts
        {{- end }}
        {{- if $runsScripts }}
        - --script-sidecar=/run/clest
        {{- end }}
        {{- with .own.retention }}
        - --retention={{ . }}
        {{- end }}
      env:
        {{- include "clest.resourceVariable" (dict "name" "CLEST_MEMORY" "resource" "memory" "resources" .own.resources) | nindent 8 }}
        {{- if $isCoordinator }}
        - name: POD_NAME
          valueFrom:
            fieldRef: {fieldPath: metadata.name}
        - name: CLEST_STORE
          {{- if $values.postgresql.existingSecret }}
          valueFrom:
            secretKeyRef: {name: {{ $values.postgresql.existingSecret | quote }}, key: {{ $values.postgresql.key | quote }}}
          {{- else }}
          value: /var/lib/clest/jobs.db
          {{- end }}
        {{- else }}
        - name: POD_IP
          valueFrom:
            fieldRef: {fieldPath: status.podIP}
        {{- include "clest.resourceVariable" (dict "name" "CLEST_THREADS" "resource" "cpu" "resources" .own.resources) | nindent 8 }}
        {{- end }}
      ports:
        - {name: nodes, containerPort: 4053}
        - {name: https, containerPort: 8443}
      startupProbe:
        httpGet: {path: /healthz, port: https, scheme: HTTPS}
        periodSeconds: 2
        timeoutSeconds: 2
        failureThreshold: 60
      # Only the process is judged: a restart would not mend a cluster or a store that is down.
      livenessProbe:
        httpGet: {path: /healthz, port: https, scheme: HTTPS}
        periodSeconds: 10
        timeoutSeconds: 5
        failureThreshold: 6
      # Ready means that a leader answers this node, so a rolling update waits for each pod to join.
      readinessProbe:
        # With a full store, clients can still fetch results and delete jobs.
        {{- if and $isCoordinator (gt (int .own.replicas) 1) }}
        # One whose fellows are not running counts as ready, or an upgrade would never get on to mending them.
        httpGet: {path: "/readyz?full=ok&alone=ok", port: https, scheme: HTTPS}
        # DNS may give a restarted pod's old address for 30 seconds, so the next one waits that out.
        # Kubernetes before 1.34 would ignore minReadySeconds, since these pods start in parallel.
        initialDelaySeconds: 35
        {{- else }}
        httpGet: {path: "/readyz?full=ok", port: https, scheme: HTTPS}
        {{- end }}
        periodSeconds: 3
        timeoutSeconds: 3
        failureThreshold: 3
      resources: {{- toYaml .own.resources | nindent 8 }}
      volumeMounts:
        - {name: tls, mountPath: /etc/clest/tls, readOnly: true}
        - {name: token, mountPath: /etc/clest/token, readOnly: true}
        - {name: tmp, mountPath: /tmp}
        {{- if and $isCoordinator (not $values.postgresql.existingSecret) }}
        - {name: store, mountPath: /var/lib/clest}
        {{- end }}
        {{- if and $isCoordinator $values.postgresql.caSecret }}
        - {name: database, mountPath: /etc/clest/database, readOnly: true}
        {{- end }}
        {{- if $runsScripts }}
        - {name: scripts, mountPath: /run/clest}
    {{- include "clest.scripts" .root | nindent 4 }}
        {{- end }}
  volumes:
    {{- if $runsScripts }}
    - {name: scripts, emptyDir: {}}
    - {name: scratch, emptyDir: {}}
    {{- end }}
    {{- if and $isCoordinator $values.postgresql.caSecret }}
    - name: database
      secret:
        secretName: {{ quote $values.postgresql.caSecret }}
        items: [{key: ca.crt, path: ca.crt}]
    {{- end }}
    - name: tls
      secret: {secretName: {{ include "clest.tlsSecret" .root | quote }}, defaultMode: 0440}
    - name: token
      secret: {secretName: {{ include "clest.tokenSecret" .root | quote }}, defaultMode: 0440}
    - name: tmp
      emptyDir: {}
{{- end -}}
