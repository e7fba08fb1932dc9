{{- $me := list . "agent" }}
{{- $values := .Values.agent }}
{{- if not $values.allowTargets }}
{{- fail "agent.allowTargets is required: list what agents may send to, as in --set 'agent.allowTargets={logs.example.com}'" }}
{{- end }}
apiVersion: apps/v1
kind: DaemonSet
metadata:
  {{- include "loadctl.metadata" $me | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "loadctl.selector" $me | nindent 6 }}
  updateStrategy:
    rollingUpdate:
      maxUnavailable: 10%
  template:
    metadata:
      labels:
        {{- include "loadctl.labels" $me | nindent 8 }}
      {{- include "loadctl.policyChecksum" . | nindent 6 }}
    spec:
      terminationGracePeriodSeconds: {{ $values.terminationGracePeriodSeconds }}
      {{- if $values.hostNetwork }}
      hostNetwork: true
      dnsPolicy: ClusterFirstWithHostNet
      {{- end }}
      containers:
        - name: agent
          args:
            - agent
            - --name=$(NODE_NAME)
            - --http=0.0.0.0:{{ $values.httpPort }}
            {{- $args := list }}
            {{- range $values.allowTargets }}
            {{- $args = append $args (print "--allow-target=" .) }}
            {{- end }}
            {{- if $values.devLog }}
            {{- $args = append $args "--allow-target=/dev/log" }}
            {{- end }}
            {{- with $values.criFolder }}
            {{- $args = append $args (print "--allow-target=" .) }}
            {{- end }}
            {{- range $key, $value := $values.labels }}
            {{- $args = append $args (printf "--label=%s=%v" $key $value) }}
            {{- end }}
            {{- with $values.maxRate }}
            {{- $args = append $args (print "--max-rate=" .) }}
            {{- end }}
            {{- include "loadctl.args" (concat $args $values.extraArgs) | trim | nindent 12 }}
          env:
            - name: NODE_NAME
              valueFrom:
                fieldRef:
                  fieldPath: spec.nodeName
            {{- include "loadctl.dial" (list . "agent") | nindent 12 }}
            {{- with $values.env }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
          ports:
            - {name: http, containerPort: {{ $values.httpPort }}}
          {{- include "loadctl.probes" . | nindent 10 }}
          {{- include "loadctl.container" (list . $values) | nindent 10 }}
            {{- if $values.devLog }}
            - name: dev-log
              mountPath: /dev/log
            {{- end }}
            {{- with $values.criFolder }}
            - name: cri
              mountPath: {{ . | quote }}
            {{- end }}
      {{- include "loadctl.pod" (list . $values) | nindent 6 }}
        {{- if $values.devLog }}
        - name: dev-log
          hostPath: {path: /dev/log, type: Socket}
        {{- end }}
        {{- with $values.criFolder }}
        - name: cri
          hostPath: {path: {{ . | quote }}, type: Directory}
        {{- end }}
