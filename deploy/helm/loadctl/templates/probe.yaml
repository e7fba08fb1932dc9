{{- $me := list . "probe" }}
{{- $values := .Values.probe }}
{{- if or $values.target $values.verify }}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "loadctl.metadata" $me | nindent 2 }}
spec:
  replicas: 1
  selector:
    matchLabels:
      {{- include "loadctl.selector" $me | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "loadctl.labels" $me | nindent 8 }}
    spec:
      containers:
        - name: probe
          args:
            - probe
            - --http=0.0.0.0:9464
            {{- $target := required "probe.verify needs probe.target" $values.target }}
            {{- $verify := required "probe.target needs probe.verify" $values.verify }}
            {{- $args := list (print "--target=" $target) (print "--verify=" $verify) (print "--every=" $values.every) }}
            {{- include "loadctl.args" (concat $args $values.extraArgs) | trim | nindent 12 }}
          {{- with $values.env }}
          env:
            {{- toYaml . | nindent 12 }}
          {{- end }}
          ports:
            - {name: http, containerPort: 9464}
          {{- include "loadctl.probes" . | nindent 10 }}
          {{- include "loadctl.container" (list . $values) | nindent 10 }}
      {{- include "loadctl.pod" (list . $values) | nindent 6 }}
{{- end }}
