# Rendered from the chart by deploy/kubernetes/render, for the namespace "load".
# Before you apply it, set the image and --allow-target, and make the Secrets: see docs/kubernetes.md.
---
# Source: loadctl/templates/network-policy.yaml
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: loadctl-coordinator
  labels:
    app.kubernetes.io/name: loadctl
    app.kubernetes.io/instance: "loadctl"
    app.kubernetes.io/component: coordinator
    app.kubernetes.io/version: "0.2.0"
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: loadctl
      app.kubernetes.io/instance: "loadctl"
      app.kubernetes.io/component: coordinator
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
              app.kubernetes.io/name: loadctl
              app.kubernetes.io/instance: "loadctl"
              app.kubernetes.io/component: coordinator
---
# Source: loadctl/templates/coordinator.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: loadctl-coordinator
  labels:
    app.kubernetes.io/name: loadctl
    app.kubernetes.io/instance: "loadctl"
    app.kubernetes.io/component: coordinator
    app.kubernetes.io/version: "0.2.0"
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: loadctl
      app.kubernetes.io/instance: "loadctl"
      app.kubernetes.io/component: coordinator
---
# Source: loadctl/templates/schedules.yaml
apiVersion: v1
kind: ConfigMap
metadata:
  name: loadctl-schedules
  labels:
    app.kubernetes.io/name: loadctl
    app.kubernetes.io/instance: "loadctl"
    app.kubernetes.io/component: schedules
    app.kubernetes.io/version: "0.2.0"
data:
---
# Source: loadctl/templates/coordinator.yaml
apiVersion: v1
kind: Service
metadata:
  name: loadctl-coordinator
  labels:
    app.kubernetes.io/name: loadctl
    app.kubernetes.io/instance: "loadctl"
    app.kubernetes.io/component: coordinator
    app.kubernetes.io/version: "0.2.0"
spec:
  selector:
    app.kubernetes.io/name: loadctl
    app.kubernetes.io/instance: "loadctl"
    app.kubernetes.io/component: coordinator
  ports:
    - {name: grpc, port: 7070, targetPort: grpc}
    - {name: http, port: 8080, targetPort: http}
---
# Source: loadctl/templates/coordinator.yaml
apiVersion: v1
kind: Service
metadata:
  name: loadctl-peers
  labels:
    app.kubernetes.io/name: loadctl
    app.kubernetes.io/instance: "loadctl"
    app.kubernetes.io/component: peers
    app.kubernetes.io/version: "0.2.0"
spec:
  clusterIP: None
  # Members must find each other before they can be ready.
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: loadctl
    app.kubernetes.io/instance: "loadctl"
    app.kubernetes.io/component: coordinator
  ports:
    - {name: grpc, port: 7070, targetPort: grpc}
    - {name: hazelcast, port: 5701, targetPort: hazelcast}
---
# Source: loadctl/templates/agent.yaml
apiVersion: apps/v1
kind: DaemonSet
metadata:
  name: loadctl-agent
  labels:
    app.kubernetes.io/name: loadctl
    app.kubernetes.io/instance: "loadctl"
    app.kubernetes.io/component: agent
    app.kubernetes.io/version: "0.2.0"
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: loadctl
      app.kubernetes.io/instance: "loadctl"
      app.kubernetes.io/component: agent
  updateStrategy:
    rollingUpdate:
      maxUnavailable: 10%
  template:
    metadata:
      labels:
        app.kubernetes.io/name: loadctl
        app.kubernetes.io/instance: "loadctl"
        app.kubernetes.io/component: agent
        app.kubernetes.io/version: "0.2.0"
      annotations:
        checksum/policy: 44136fa355b3678a1146ad16f7e8649e94fb4fc21fe77e8310c060f61caaff8a
    spec:
      terminationGracePeriodSeconds: 30
      containers:
        - name: agent
          args:
            - agent
            - --name=$(NODE_NAME)
            - --http=0.0.0.0:9464
            - "--allow-target=logs.example.com"
          env:
            - name: NODE_NAME
              valueFrom:
                fieldRef:
                  fieldPath: spec.nodeName
            - name: LOADCTL_COORDINATOR
              value: loadctl-coordinator-0.loadctl-peers.load.svc:7070,loadctl-coordinator-1.loadctl-peers.load.svc:7070,loadctl-coordinator-2.loadctl-peers.load.svc:7070
            - name: LOADCTL_AGENT_TOKEN
              valueFrom:
                secretKeyRef:
                  name: loadctl-tokens
                  key: agent-token
            - name: LOADCTL_COORDINATOR_CA
              value: /tls/ca.crt
          ports:
            - {name: http, containerPort: 9464}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
          image: "loadctl:0.2.0"
          imagePullPolicy: IfNotPresent
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          resources:
            limits:
              memory: 512Mi
            requests:
              cpu: 100m
              memory: 192Mi
          volumeMounts:
            - name: tmp
              mountPath: /tmp
            - name: caller
              mountPath: /tls
              readOnly: true
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
        runAsGroup: 65532
        runAsNonRoot: true
        runAsUser: 65532
        seccompProfile:
          type: RuntimeDefault
      volumes:
        - name: tmp
          emptyDir: {}
        - name: caller
          projected:
            sources:
              - secret:
                  name: "loadctl-tls"
                  items:
                    - {key: ca.crt, path: ca.crt}
---
# Source: loadctl/templates/coordinator.yaml
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: loadctl-coordinator
  labels:
    app.kubernetes.io/name: loadctl
    app.kubernetes.io/instance: "loadctl"
    app.kubernetes.io/component: coordinator
    app.kubernetes.io/version: "0.2.0"
spec:
  serviceName: loadctl-peers
  replicas: 3
  # None is ready without a majority, so none may wait for the one before.
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      app.kubernetes.io/name: loadctl
      app.kubernetes.io/instance: "loadctl"
      app.kubernetes.io/component: coordinator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: loadctl
        app.kubernetes.io/instance: "loadctl"
        app.kubernetes.io/component: coordinator
        app.kubernetes.io/version: "0.2.0"
      annotations:
        checksum/policy: 44136fa355b3678a1146ad16f7e8649e94fb4fc21fe77e8310c060f61caaff8a
    spec:
      affinity:
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels:
                    app.kubernetes.io/name: loadctl
                    app.kubernetes.io/instance: "loadctl"
                    app.kubernetes.io/component: coordinator
      containers:
        - name: coordinator
          args:
            - coordinator
            - --listen=0.0.0.0:7070
            - --http=0.0.0.0:8080
            - --data-dir=/data
            - --lease=10s
            # An IPv6 address needs the brackets, and an IPv4 address may have them.
            - --cluster-listen=[$(POD_IP)]:5701
            - --relay-port=5702
            - --peers=loadctl-coordinator-0.loadctl-peers.load.svc:5701,loadctl-coordinator-1.loadctl-peers.load.svc:5701,loadctl-coordinator-2.loadctl-peers.load.svc:5701
            - --tls-cert=/identity/tls.crt
            - --tls-key=/identity/tls.key
          env:
            - name: POD_IP
              valueFrom:
                fieldRef:
                  fieldPath: status.podIP
            - name: LOADCTL_COORDINATOR
              value: loadctl-coordinator-0.loadctl-peers.load.svc:7070,loadctl-coordinator-1.loadctl-peers.load.svc:7070,loadctl-coordinator-2.loadctl-peers.load.svc:7070
            - name: LOADCTL_TOKEN
              valueFrom:
                secretKeyRef:
                  name: loadctl-tokens
                  key: operator-token
            - name: LOADCTL_AGENT_TOKEN
              valueFrom:
                secretKeyRef:
                  name: loadctl-tokens
                  key: agent-token
            - name: LOADCTL_COORDINATOR_CA
              value: /tls/ca.crt
          ports:
            - {name: grpc, containerPort: 7070}
            - {name: http, containerPort: 8080}
            - {name: hazelcast, containerPort: 5701}
            - {name: relay, containerPort: 5702}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
          image: "loadctl:0.2.0"
          imagePullPolicy: IfNotPresent
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          resources:
            limits:
              memory: 1Gi
            requests:
              cpu: 250m
              memory: 512Mi
          volumeMounts:
            - name: tmp
              mountPath: /tmp
            - name: caller
              mountPath: /tls
              readOnly: true
            - name: data
              mountPath: /data
            - name: identity
              mountPath: /identity
              readOnly: true
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
        runAsGroup: 65532
        runAsNonRoot: true
        runAsUser: 65532
        seccompProfile:
          type: RuntimeDefault
      volumes:
        - name: tmp
          emptyDir: {}
        - name: caller
          projected:
            sources:
              - secret:
                  name: "loadctl-tls"
                  items:
                    - {key: ca.crt, path: ca.crt}
        - name: identity
          secret:
            secretName: "loadctl-tls"
            items:
              - {key: tls.crt, path: tls.crt}
              - {key: tls.key, path: tls.key}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 10Gi
