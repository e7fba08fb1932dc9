{{- $name := include "loadctl.name" . }}
{{- $me := list . "coordinator" }}
{{- $values := .Values.coordinator }}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "loadctl.metadata" $me | nindent 2 }}
spec:
  serviceName: {{ $name }}-peers
  replicas: {{ $values.replicas }}
  # None is ready without a majority, so none may wait for the one before.
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      {{- include "loadctl.selector" $me | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "loadctl.labels" $me | nindent 8 }}
      {{- include "loadctl.policyChecksum" . | nindent 6 }}
    spec:
      affinity:
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels:
                    {{- include "loadctl.selector" $me | nindent 20 }}
      containers:
        - name: coordinator
          args:
            - coordinator
            - --listen=0.0.0.0:7070
            - --http=0.0.0.0:8080
            - --data-dir=/data
            - --lease={{ $values.lease }}
            {{- if gt (int $values.replicas) 1 }}
            # An IPv6 address needs the brackets, and an IPv4 address may have them.
            - --cluster-listen=[$(POD_IP)]:5701
            - --relay-port=5702
            - --peers={{ include "loadctl.coordinators" (list . 5701) }}
            {{- end }}
            {{- with $values.maxRate }}
            - --max-rate={{ . }}
            {{- end }}
            {{- if .Values.tls.insecure }}
            - --insecure
            {{- else }}
            - --tls-cert=/identity/tls.crt
            - --tls-key=/identity/tls.key
            {{- if .Values.tls.mutual }}
            - --tls-client-ca=/tls/ca.crt
            {{- end }}
            {{- end }}
            {{- with $values.extraArgs }}
            {{- include "loadctl.args" . | trim | nindent 12 }}
            {{- end }}
          env:
            - name: POD_IP
              valueFrom:
                fieldRef:
                  fieldPath: status.podIP
            {{- include "loadctl.dial" (list . "operator" "agent") | nindent 12 }}
            {{- with $values.env }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
          ports:
            - {name: grpc, containerPort: 7070}
            - {name: http, containerPort: 8080}
            - {name: hazelcast, containerPort: 5701}
            - {name: relay, containerPort: 5702}
          {{- include "loadctl.probes" . | nindent 10 }}
          {{- include "loadctl.container" (list . $values) | nindent 10 }}
            - name: data
              mountPath: /data
            {{- if not .Values.tls.insecure }}
            - name: identity
              mountPath: /identity
              readOnly: true
            {{- end }}
      {{- include "loadctl.pod" (list . $values) | nindent 6 }}
        {{- if not .Values.tls.insecure }}
        - name: identity
          secret:
            secretName: {{ include "loadctl.tlsSecret" . | quote }}
            items:
              - {key: tls.crt, path: tls.crt}
              - {key: tls.key, path: tls.key}
        {{- end }}
  {{- if $values.persistence.enabled }}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        {{- with $values.persistence.storageClass }}
        storageClassName: {{ . | quote }}
        {{- end }}
        resources:
          requests:
            storage: {{ $values.persistence.size }}
  {{- else }}
        - name: data
          emptyDir: {}
  {{- end }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "loadctl.metadata" $me | nindent 2 }}
spec:
  selector:
    {{- include "loadctl.selector" $me | nindent 4 }}
  ports:
    - {name: grpc, port: 7070, targetPort: grpc}
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "loadctl.metadata" (list . "peers") | nindent 2 }}
spec:
  clusterIP: None
  # Members must find each other before they can be ready.
  publishNotReadyAddresses: true
  selector:
    {{- include "loadctl.selector" $me | nindent 4 }}
  ports:
    - {name: grpc, port: 7070, targetPort: grpc}
    - {name: hazelcast, port: 5701, targetPort: hazelcast}
{{- if gt (int $values.replicas) 1 }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "loadctl.metadata" $me | nindent 2 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "loadctl.selector" $me | nindent 6 }}
{{- end }}
