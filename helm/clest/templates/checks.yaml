{{- /* Values that are each valid, but not together. This renders nothing. */ -}}
{{- $coordinators := int .Values.coordinators.replicas -}}
{{- if eq $coordinators 2 -}}
{{- fail "coordinators.replicas: run 1 or 3. When one of two is lost, the other cannot know that it should go on." -}}
{{- end -}}
{{- if and (eq $coordinators 3) (not .Values.postgresql.existingSecret) -}}
{{- fail "coordinators.replicas: three coordinators share one PostgreSQL database. Name a Secret with its URL in postgresql.existingSecret." -}}
{{- end -}}
{{- range $role := list "coordinators" "workers" -}}
{{- $own := get $.Values $role -}}
{{- range $label, $_ := $own.podLabels -}}
{{- if regexMatch "^(app.kubernetes.io/(name|instance|component|version|managed-by)|helm.sh/chart)$" $label -}}
{{- fail (printf "%s.podLabels: the chart sets %s itself." $role $label) -}}
{{- end -}}
{{- end -}}
{{- $memory := dig "limits" "memory" "" $own.resources | default (dig "requests" "memory" "" $own.resources) -}}
{{- $unit := get (dict "M" 1e6 "Mi" 1048576 "G" 1e9 "Gi" 1073741824) (regexFind "[A-Za-z]+" $memory) -}}
{{- if and $unit (lt (mulf (regexFind "[0-9.]+" $memory) $unit) 268435456.0) -}}
{{- fail (printf "%s.resources: a node needs 256Mi of memory or more, not %s." $role $memory) -}}
{{- end -}}
{{- end -}}
{{- with .Values.workers.autoscaling -}}
{{- if and .enabled (gt (int .minReplicas) (int .maxReplicas)) -}}
{{- fail "workers.autoscaling: minReplicas is above maxReplicas." -}}
{{- end -}}
{{- if and .enabled (not (dig "requests" "cpu" "" $.Values.workers.resources)) -}}
{{- fail "workers.autoscaling needs workers.resources.requests.cpu, against which it measures use." -}}
{{- end -}}
{{- end -}}
{{- with .Values.workers.keda -}}
{{- if and .enabled $.Values.workers.autoscaling.enabled -}}
{{- fail "Enable workers.keda or workers.autoscaling, not both: they would fight over the number of workers." -}}
{{- end -}}
{{- if and .enabled (not (and .maxReplicas .threadSecondsPerWorker (hasKey . "idleSeconds"))) -}}
{{- fail "workers.keda lacks its defaults. Upgrade with --reset-then-reuse-values in place of --reuse-values." -}}
{{- end -}}
{{- if and .enabled (gt (int .minReplicas) (int .maxReplicas)) -}}
{{- fail "workers.keda: minReplicas is above maxReplicas." -}}
{{- end -}}
{{- if and .enabled (not .prometheusUrl) -}}
{{- fail "workers.keda needs workers.keda.prometheusUrl, the Prometheus from which it reads the backlog." -}}
{{- end -}}
{{- if and .enabled (not $.Values.serviceMonitor.enabled) -}}
{{- fail "workers.keda needs serviceMonitor.enabled, so that Prometheus has the backlog." -}}
{{- end -}}
{{- end -}}
{{- with .Values.scripts -}}
{{- if and .enabled (not .image) -}}
{{- fail "scripts.enabled needs scripts.image, such as r-base:4.4.2, or an image with Python and NumPy." -}}
{{- end -}}
{{- end -}}
{{- if and .Values.ingress.enabled (not .Values.ingress.host) -}}
{{- fail "ingress.enabled needs ingress.host." -}}
{{- end -}}
{{- if and (or .Values.ingress.enabled .Values.serviceMonitor.enabled) .Values.networkPolicy.enabled (not .Values.networkPolicy.clients) -}}
{{- fail "The NetworkPolicy would shut out the ingress controller and Prometheus. Name their namespaces in networkPolicy.clients." -}}
{{- end -}}
