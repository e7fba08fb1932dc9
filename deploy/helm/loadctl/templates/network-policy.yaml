{{- if .Values.networkPolicy.enabled }}
{{- $me := list . "coordinator" }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "loadctl.metadata" $me | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "loadctl.selector" $me | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    # These ask for a token.
    - ports:
        - port: 7070
        - port: 8080
    # Only coordinators need Hazelcast's port and the relay.
    - ports:
        - port: 5701
        - port: 5702
      from:
        - podSelector:
            matchLabels:
              {{- include "loadctl.selector" $me | nindent 14 }}
{{- end }}
