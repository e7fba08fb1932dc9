{{- if not .Values.auth.existingSecret }}
{{- $kept := (lookup "v1" "Secret" .Release.Namespace (include "loadctl.secret" .)).data | default dict }}
apiVersion: v1
kind: Secret
metadata:
  {{- include "loadctl.metadata" (list . "tokens") | nindent 2 }}
data:
  {{- range list "operator-token" "agent-token" }}
  {{ . }}: {{ get $kept . | default (randAlphaNum 40 | b64enc) }}
  {{- end }}
{{- end }}
