{{- $me := list . "sink" }}
{{- $values := .Values.sink }}
{{- if $values.replicas }}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "loadctl.metadata" $me | nindent 2 }}
spec:
  replicas: {{ $values.replicas }}
  selector:
    matchLabels:
      {{- include "loadctl.selector" $me | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "loadctl.labels" $me | nindent 8 }}
    spec:
      containers:
        - name: sink
          args:
            - sink
            - --listen=tcp://0.0.0.0:{{ $values.port }}
            - --listen=udp://0.0.0.0:{{ $values.port }}
            {{- range $scheme, $port := $values.protocols }}
            - --listen={{ $scheme }}://0.0.0.0:{{ $port }}
            {{- end }}
            {{- if $values.allowFaults }}
            - --allow-faults
            {{- end }}
            - --http=0.0.0.0:9464
            {{- $args := list }}
            {{- range $values.allowTargets }}
            {{- $args = append $args (print "--allow-target=" .) }}
            {{- end }}
            {{- with concat $args $values.extraArgs }}
            {{- include "loadctl.args" . | trim | nindent 12 }}
            {{- end }}
          env:
            {{- include "loadctl.dial" (list . "agent") | nindent 12 }}
            {{- with $values.env }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
          ports:
            - {name: http, containerPort: 9464}
          {{- include "loadctl.probes" . | nindent 10 }}
          {{- include "loadctl.container" (list . $values) | nindent 10 }}
      {{- include "loadctl.pod" (list . $values) | nindent 6 }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "loadctl.metadata" $me | nindent 2 }}
spec:
  selector:
    {{- include "loadctl.selector" $me | nindent 4 }}
  ports:
    - {name: tcp, port: {{ $values.port }}}
    - {name: udp, port: {{ $values.port }}, protocol: UDP}
    {{- range $scheme, $port := $values.protocols }}
    - {name: {{ replace "+" "-" $scheme }}, port: {{ $port }}}
    {{- end }}
{{- end }}
