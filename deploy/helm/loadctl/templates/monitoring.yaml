{{- if .Values.serviceMonitor.enabled }}
{{- $me := list . "metrics" }}
apiVersion: v1
kind: Service
metadata:
  {{- include "loadctl.metadata" $me | nindent 2 }}
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: loadctl
    app.kubernetes.io/instance: {{ .Release.Name | quote }}
  ports:
    - {name: http, port: 9464, targetPort: http}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  {{- include "loadctl.metadata" $me | nindent 2 }}
    {{- with .Values.serviceMonitor.labels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
spec:
  selector:
    matchLabels:
      {{- include "loadctl.selector" $me | nindent 6 }}
  podTargetLabels: [app.kubernetes.io/component]
  endpoints:
    - port: http
      interval: {{ .Values.serviceMonitor.interval }}
{{- end }}
