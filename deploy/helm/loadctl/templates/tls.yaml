{{- if not (or .Values.tls.insecure .Values.tls.existingSecret) }}
{{- $name := include "loadctl.name" . }}
{{- $data := (lookup "v1" "Secret" .Release.Namespace (include "loadctl.tlsSecret" .)).data }}
{{- if not $data }}
{{- $service := printf "%s-coordinator" $name }}
{{- $hosts := list "localhost" $service (printf "%s.%s" $service .Release.Namespace) (printf "%s.%s.svc" $service .Release.Namespace) (printf "*.%s-peers.%s.svc" $name .Release.Namespace) }}
{{- /* The CA's key is kept nowhere, so the callers' certificate for tls.mutual is made now too. */}}
{{- $ca := genCA "loadctl CA" 3650 }}
{{- $server := genSignedCert "loadctl coordinator" (list "127.0.0.1" "::1") (concat $hosts (.Values.tls.extraHosts | default list)) 3650 $ca }}
{{- $client := genSignedCert "loadctl caller" nil nil 3650 $ca }}
{{- $data = dict "ca.crt" ($ca.Cert | b64enc) "tls.crt" ($server.Cert | b64enc) "tls.key" ($server.Key | b64enc) "client.crt" ($client.Cert | b64enc) "client.key" ($client.Key | b64enc) }}
{{- end }}
apiVersion: v1
kind: Secret
metadata:
  {{- include "loadctl.metadata" (list . "tls") | nindent 2 }}
data:
  {{- toYaml $data | nindent 2 }}
{{- end }}
