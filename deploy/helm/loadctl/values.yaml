image:
  repository: loadctl
  # Default: the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

auth:
  # A Secret with the keys operator-token and agent-token. Without one, the chart generates both and
  # keeps them through upgrades. Tools that only render the chart, such as Argo CD, need one.
  existingSecret: ""

tls:
  # A Secret with tls.crt, tls.key and ca.crt, as cert-manager or `loadctl credentials` writes them. The
  # certificate must name *.NAME-peers.NAMESPACE.svc. Without one, the chart generates a certificate for
  # ten years and keeps it through upgrades. Tools that only render the chart, such as Argo CD, need one.
  existingSecret: ""
  # More DNS names for the generated certificate, such as that of a load balancer.
  extraHosts: []
  # gRPC's callers must show a certificate from ca.crt.
  mutual: false
  # With mutual and existingSecret: a Secret with the tls.crt and tls.key that the chart's pods show.
  clientSecret: ""
  # No TLS, as where a service mesh encrypts the traffic.
  insecure: false

# For every pod. The image runs under any user id. Where the cluster assigns the ids, as OpenShift
# does, set runAsUser, runAsGroup and fsGroup to null.
podSecurityContext:
  runAsNonRoot: true
  runAsUser: 65532
  runAsGroup: 65532
  fsGroup: 65532

# The policy file of every pod; see docs/security.md.
policy: {}
#  deny-target: ["*.prod.example.com", 10.20.9.0/24]
#  max-rate: 500k

coordinator:
  # 1, or 3 to survive the loss of one.
  replicas: 3
  lease: 10s
  # Caps all runs together, such as 500k.
  maxRate: ""
  extraArgs: []
  # Such as LOADCTL_WEBHOOK_CHAT from a Secret, for --webhook-env.
  env: []
  persistence:
    # Without volumes, history and schedules last only as long as one coordinator does.
    enabled: true
    size: 10Gi
    storageClass: ""
  resources:
    requests: {cpu: 250m, memory: 512Mi}
    limits: {memory: 1Gi}
  nodeSelector: {}
  tolerations: []

agent:
  # Required: the only hosts, networks and local paths that agents may send to.
  allowTargets: []
  # For --select.
  labels: {}
  maxRate: ""
  extraArgs: []
  env: []
  # These three need a namespace whose Pod Security level is privileged.
  hostNetwork: false
  devLog: false
  # A folder on every node for the cri: target. It must exist, and the pod's user must be able to write to it.
  # Not /var/log/pods: the kubelet deletes the folders there of pods that it does not know.
  criFolder: ""
  httpPort: 9464
  terminationGracePeriodSeconds: 30
  # No CPU limit: a throttled agent would be what the run measures.
  resources:
    requests: {cpu: 100m, memory: 192Mi}
    limits: {memory: 512Mi}
  nodeSelector: {}
  tolerations: []

# Receivers for --verify fleet, behind the Service NAME-sink.
sink:
  replicas: 0
  # Syslog, over TCP and UDP.
  port: 5140
  # Further protocols and their ports.
  protocols: {}
  #  otlp: 4317
  #  otlp+http: 4318
  #  hec+http: 8088
  #  loki+http: 3100
  #  forward: 24224
  #  beats: 5044
  #  http: 9200
  # Lets runs use --sink-fault.
  allowFaults: false
  # Places that sinks may search or follow for a run, as for agents.
  allowTargets: []
  extraArgs: []
  env: []
  resources:
    requests: {cpu: 250m, memory: 256Mi}
    limits: {memory: 1Gi}
  nodeSelector: {}
  tolerations: []

# Samples ingestion latency all the time, once target and verify are set.
probe:
  target: ""
  verify: ""
  every: 30s
  extraArgs: []
  env: []
  resources:
    requests: {cpu: 20m, memory: 128Mi}
    limits: {memory: 384Mi}
  nodeSelector: {}
  tolerations: []

# A run that never ends and shows in the metrics whether messages arrive; see docs/canary.md.
# With serviceMonitor.enabled, the chart also makes a PrometheusRule from canary-alerts.yaml.
canary:
  # Unless it says otherwise: agents: all, min-agents: 1, rate: 100, overdue: 15s, no-marker-check: true.
  scenario: {}
  #  target: tcp://logs.example.com:514
  #  verify: fleet
  # Such as LOADCTL_SEARCH_PASSWORD from a Secret. This pod is the one that reads a store.
  env: []
  resources:
    requests: {cpu: 50m, memory: 192Mi}
    limits: {memory: 512Mi}
  nodeSelector: {}
  tolerations: []

# By name. One that is taken out of here is removed at the next upgrade, rollback or sync.
schedules: {}
#  nightly:
#    cron: 0 2 * * *
#    zone: Europe/Berlin
#    extraArgs: [--webhook-env, LOADCTL_WEBHOOK_CHAT]
#    scenario: {agents: all, rate: 200k, duration: 10m, target: "tcp://logs.example.com:514"}

networkPolicy:
  enabled: true

serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}
