{{/* Short enough for the longest suffix and a StatefulSet's revision hash. */}}
{{- define "loadctl.name" -}}
{{- ternary .Release.Name (printf "%s-loadctl" .Release.Name) (contains "loadctl" .Release.Name) | trunc 38 | trimSuffix "-" -}}
{{- end }}

{{/* The next three take (list ROOT COMPONENT). */}}
{{- define "loadctl.selector" -}}
app.kubernetes.io/name: loadctl
app.kubernetes.io/instance: {{ (first .).Release.Name | quote }}
app.kubernetes.io/component: {{ last . }}
{{- end }}

{{- define "loadctl.labels" -}}
{{ include "loadctl.selector" . }}
app.kubernetes.io/version: {{ (first .).Chart.AppVersion | quote }}
{{- end }}

{{- define "loadctl.metadata" -}}
name: {{ include "loadctl.name" (first .) }}-{{ last . }}
labels:
  {{- include "loadctl.labels" . | nindent 2 }}
{{- end }}

{{- define "loadctl.secret" -}}
{{- .Values.auth.existingSecret | default (printf "%s-tokens" (include "loadctl.name" .)) -}}
{{- end }}

{{- define "loadctl.tlsSecret" -}}
{{- .Values.tls.existingSecret | default (printf "%s-tls" (include "loadctl.name" .)) -}}
{{- end }}

{{/* Every coordinator's stable name with a port; takes (list ROOT PORT). */}}
{{- define "loadctl.coordinators" -}}
{{- $root := first . }}
{{- $name := include "loadctl.name" $root }}
{{- $all := list }}
{{- range until (int $root.Values.coordinator.replicas) }}
{{- $all = append $all (printf "%s-coordinator-%d.%s-peers.%s.svc:%d" $name . $name $root.Release.Namespace (last $)) }}
{{- end }}
{{- join "," $all }}
{{- end }}

{{/* Users' words as arguments. The kubelet would expand $(NAME) in them and turn $$ into $. */}}
{{- define "loadctl.args" -}}
{{- range . }}
- {{ toString . | replace "$" "$$" | quote }}
{{- end }}
{{- end }}

{{/* A process reads its policy when it starts, so a new policy must make new pods. */}}
{{- define "loadctl.policyChecksum" -}}
annotations:
  checksum/policy: {{ .Values.policy | default dict | toJson | sha256sum }}
{{- end }}

{{/* What every pod has, which meets the restricted standard; takes (list ROOT COMPONENT_VALUES). */}}
{{- define "loadctl.pod" -}}
{{- $values := (first .).Values -}}
automountServiceAccountToken: false
{{- /* A Service named loadctl-coordinator would otherwise set variables that look like ours. */}}
enableServiceLinks: false
{{- $restricted := dict "runAsNonRoot" true "fsGroupChangePolicy" "OnRootMismatch" "seccompProfile" (dict "type" "RuntimeDefault") }}
{{- range $key, $value := $values.podSecurityContext }}
{{- if not (kindIs "invalid" $value) }}
{{- $_ := set $restricted $key $value }}
{{- end }}
{{- end }}
securityContext:
  {{- toYaml $restricted | nindent 2 }}
{{- with $values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ . | quote }}
  {{- end }}
{{- end }}
{{- range $key, $value := pick (last .) "nodeSelector" "tolerations" }}
{{- if $value }}
{{ $key }}:
  {{- toYaml $value | nindent 2 }}
{{- end }}
{{- end }}
volumes:
  - name: tmp
    emptyDir: {}
  {{- if $values.policy }}
  - name: policy
    configMap:
      name: {{ include "loadctl.name" (first .) }}-policy
  {{- end }}
  {{- if not $values.tls.insecure }}
  {{- /* What a caller needs. Only the coordinators mount their own key. */}}
  - name: caller
    projected:
      sources:
        - secret:
            name: {{ include "loadctl.tlsSecret" (first .) | quote }}
            items:
              - {key: ca.crt, path: ca.crt}
        {{- if and $values.tls.mutual $values.tls.existingSecret }}
        - secret:
            name: {{ required "tls.mutual with tls.existingSecret needs tls.clientSecret, so that agents do not get the coordinators' key" $values.tls.clientSecret | quote }}
            items:
              - {key: tls.crt, path: client.crt}
              - {key: tls.key, path: client.key}
        {{- else if $values.tls.mutual }}
              - {key: client.crt, path: client.crt}
              - {key: client.key, path: client.key}
        {{- end }}
  {{- end }}
{{- end }}

{{/* What every container has; takes the same. It ends in volumeMounts, for callers to add to. */}}
{{- define "loadctl.container" -}}
{{- $root := first . -}}
image: {{ printf "%s:%s" $root.Values.image.repository ($root.Values.image.tag | default $root.Chart.AppVersion) | quote }}
imagePullPolicy: {{ $root.Values.image.pullPolicy }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities:
    drop: [ALL]
resources:
  {{- toYaml (last .).resources | nindent 2 }}
volumeMounts:
  - name: tmp
    mountPath: /tmp
  {{- if $root.Values.policy }}
  - name: policy
    mountPath: /etc/loadctl
    readOnly: true
  {{- end }}
  {{- if not $root.Values.tls.insecure }}
  - name: caller
    mountPath: /tls
    readOnly: true
  {{- end }}
{{- end }}

{{/* The environment that reaches the coordinators; takes (list ROOT ROLE...). */}}
{{- define "loadctl.dial" -}}
{{- $root := first . -}}
- name: LOADCTL_COORDINATOR
  value: {{ include "loadctl.coordinators" (list $root 7070) }}
{{- range rest . }}
- name: {{ eq . "agent" | ternary "LOADCTL_AGENT_TOKEN" "LOADCTL_TOKEN" }}
  valueFrom:
    secretKeyRef:
      name: {{ include "loadctl.secret" $root }}
      key: {{ . }}-token
{{- end }}
{{- if $root.Values.tls.insecure }}
- name: LOADCTL_INSECURE
  value: "true"
{{- else }}
- name: LOADCTL_COORDINATOR_CA
  value: /tls/ca.crt
{{- if $root.Values.tls.mutual }}
- name: LOADCTL_COORDINATOR_CERT
  value: /tls/client.crt
- name: LOADCTL_COORDINATOR_KEY
  value: /tls/client.key
{{- end }}
{{- end }}
{{- end }}

{{/* Only readiness may depend on other pods, or a first start could never finish. */}}
{{- define "loadctl.probes" -}}
startupProbe:
  httpGet: {path: /healthz, port: http}
  periodSeconds: 2
  timeoutSeconds: 2
  failureThreshold: 150
livenessProbe:
  httpGet: {path: /healthz, port: http}
  timeoutSeconds: 5
  failureThreshold: 6
readinessProbe:
  httpGet: {path: /readyz, port: http}
  periodSeconds: 2
  timeoutSeconds: 2
{{- end }}
