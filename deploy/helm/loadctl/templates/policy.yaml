{{- with .Values.policy }}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "loadctl.metadata" (list $ "policy") | nindent 2 }}
data:
  policy.yaml: {{ toJson . | quote }}
{{- end }}
