{{- $me := list . "schedules" }}
{{- $name := printf "%s-schedules" (include "loadctl.name" .) }}
{{- $job := dict "resources" .Values.probe.resources "nodeSelector" .Values.coordinator.nodeSelector "tolerations" .Values.coordinator.tolerations }}
{{- $owner := printf "helm/%s/%s" .Release.Namespace .Release.Name }}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "loadctl.metadata" $me | nindent 2 }}
data:
  {{- range $schedule, $values := .Values.schedules }}
  {{ printf "%s.yaml" $schedule | quote }}: {{ toJson $values.scenario | quote }}
  {{- end }}
---
apiVersion: batch/v1
kind: Job
metadata:
  # A Job cannot be changed, so under "kubectl apply" new values need a new name.
  name: {{ $name }}-{{ list .Values .Chart.Version | toJson | sha256sum | trunc 8 }}
  labels:
    {{- include "loadctl.labels" $me | nindent 4 }}
  annotations:
    helm.sh/hook: {{ if .Values.schedules }}post-install,{{ end }}post-upgrade,post-rollback
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
spec:
  activeDeadlineSeconds: 600
  backoffLimit: 0
  ttlSecondsAfterFinished: 300
  template:
    metadata:
      labels:
        {{- include "loadctl.labels" $me | nindent 8 }}
    spec:
      restartPolicy: Never
      containers:
        - name: declare
          command: [/bin/sh, -ec]
          args:
            # Exit 1 means that the coordinators are not there yet, and 2 that the values are wrong.
            {{- $script := list `retry() { until "$@"; do [ $? = 1 ] || exit 2; sleep 2; done; }` }}
            {{- $kept := keys (.Values.schedules | default dict) | sortAlpha | join " " }}
            {{- $script = append $script (printf "retry loadctl schedule prune --owner %s %s" $owner $kept) }}
            {{- range $schedule, $values := .Values.schedules }}
            {{- $words := list "retry loadctl schedule add" }}
            {{- range concat (list $schedule (printf "/schedules/%s.yaml" $schedule) "--replace" "--owner" $owner "--cron" $values.cron "--zone" ($values.zone | default "UTC")) ($values.extraArgs | default list) }}
            {{- $words = append $words (toString . | replace "'" `'\''` | squote) }}
            {{- end }}
            {{- $script = append $script (join " " $words) }}
            {{- end }}
            {{- include "loadctl.args" (list (join "\n" $script)) | trim | nindent 12 }}
          env:
            {{- include "loadctl.dial" (list . "operator") | nindent 12 }}
          {{- include "loadctl.container" (list . $job) | nindent 10 }}
            - name: schedules
              mountPath: /schedules
      {{- include "loadctl.pod" (list . $job) | nindent 6 }}
        - name: schedules
          configMap:
            name: {{ $name }}
