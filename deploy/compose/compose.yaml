# A coordinator, three agents, and an rsyslog that forwards to a sink. From this folder:
#   docker compose up --build --detach
#   docker compose exec coordinator loadctl start --agents all --rate 20k --target tcp://rsyslog:514 --verify fleet
# The dashboard is on https://localhost:8080, with a certificate of the fleet's own CA. Its token:
#   docker compose exec coordinator cat /data/credentials/operator-token
name: loadctl

x-loadctl: &loadctl
  build: {context: ../.., dockerfile: deploy/image/Dockerfile}
  read_only: true
  # Native libraries are unpacked there, and Docker's default is noexec.
  tmpfs: ["/tmp:exec"]
  cap_drop: [ALL]
  environment: &environment
    LOADCTL_COORDINATOR: coordinator:7070
    LOADCTL_CREDENTIALS: /credentials
    # Tokens that you set take the place of the generated ones.
    LOADCTL_AGENT_TOKEN: ${LOADCTL_AGENT_TOKEN:-}
  volumes: ["joining:/credentials:ro"]
  depends_on:
    credentials: {condition: service_completed_successfully}

services:
  # Makes the credentials once, and gives agents and sinks their part.
  credentials:
    <<: *loadctl
    entrypoint: [/bin/sh, -ec]
    command:
      - |
        [ -d /data/credentials ] || loadctl credentials /data/credentials --host coordinator
        cp /data/credentials/ca.crt /data/credentials/agent-token /credentials/
    volumes: ["history:/data", "joining:/credentials"]
    depends_on: {}
  coordinator:
    <<: *loadctl
    command: [coordinator, --listen, "0.0.0.0:7070", --http, "0.0.0.0:8080"]
    environment:
      <<: *environment
      LOADCTL_CREDENTIALS: /data/credentials
      LOADCTL_TOKEN: ${LOADCTL_TOKEN:-}
    ports: ["127.0.0.1:7070:7070", "127.0.0.1:8080:8080"]
    volumes: ["history:/data"]
  agent:
    <<: *loadctl
    command: [agent, --allow-target, rsyslog]
    deploy: {replicas: 3}
  sink:
    <<: *loadctl
    command: [sink, --listen, "tcp://0.0.0.0:5140"]
  rsyslog:
    build:
      dockerfile_inline: |
        FROM debian:12-slim
        RUN apt-get update && apt-get install -y --no-install-recommends rsyslog
    command: [rsyslogd, -n, -iNONE, -f, /etc/demo.conf]
    volumes: ["./rsyslog.conf:/etc/demo.conf:ro"]
    depends_on: [sink]

volumes:
  history:
  joining:
