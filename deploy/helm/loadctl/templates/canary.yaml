{{- $me := list . "canary" }}
{{- /* "helm upgrade --reuse-values" from an older chart has no defaults for it. */}}
{{- $values := .Values.canary | default dict }}
{{- if $values.scenario }}
{{- $name := printf "%s-canary" (include "loadctl.name" .) }}
{{- $scenario := deepCopy $values.scenario }}
{{- $_ := required "canary.scenario needs verify, to say where its messages arrive" $scenario.verify }}
{{- /* With no marker check, a pipeline that is down at the start shows as overdue messages. */}}
{{- range $key, $default := dict "agents" "all" "min-agents" 1 "rate" 100 "overdue" "15s" "no-marker-check" true }}
{{- if not (or (hasKey $scenario $key) (and (eq $key "rate") $scenario.streams)) }}
{{- $_ := set $scenario $key $default }}
{{- end }}
{{- end }}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "loadctl.metadata" $me | nindent 2 }}
data:
  canary.yaml: {{ toJson $scenario | quote }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "loadctl.metadata" $me | nindent 2 }}
spec:
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels:
      {{- include "loadctl.selector" $me | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "loadctl.labels" $me | nindent 8 }}
      {{- include "loadctl.policyChecksum" . | nindent 6 }}
        checksum/scenario: {{ toJson $scenario | sha256sum }}
    spec:
      containers:
        - name: canary
          # The run lasts as long as this command. --replace stops one that a killed pod has left.
          args: [start, /canary/canary.yaml, --name=canary, --duration=forever, --replace, --quiet]
          env:
            {{- include "loadctl.dial" (list . "operator") | nindent 12 }}
            {{- with $values.env }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
          {{- include "loadctl.container" (list . $values) | nindent 10 }}
            - name: canary
              mountPath: /canary
      {{- include "loadctl.pod" (list . $values) | nindent 6 }}
        - name: canary
          configMap:
            name: {{ $name }}
{{- if .Values.serviceMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "loadctl.metadata" $me | nindent 2 }}
    {{- with .Values.serviceMonitor.labels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
spec:
  {{- /* Other releases have a canary of the same name. */}}
  {{- $own := printf `run="canary", namespace=%q, service="%s-metrics"` .Release.Namespace (include "loadctl.name" .) }}
  {{- $rules := .Files.Get "canary-alerts.yaml" | replace `run=~"canary.*"` $own }}
  {{- $rules | replace "by (run" "by (namespace, service, run" | fromYaml | toYaml | nindent 2 }}
{{- end }}
{{- end }}
