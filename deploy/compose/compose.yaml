# A coordinator, three agents, and an rsyslog that forwards to a sink. From this folder:
#   export LOADCTL_TOKEN=$(openssl rand -hex 20) LOADCTL_AGENT_TOKEN=$(openssl rand -hex 20)
#   docker compose up --build --detach
#   docker compose exec coordinator loadctl start --agents all --rate 20k --target tcp://rsyslog:514 --verify fleet
name: loadctl

x-loadctl: &loadctl
  build: {context: ../.., dockerfile: deploy/image/Dockerfile}
  read_only: true
  # Native libraries are unpacked there, and Docker's default is noexec.
  tmpfs: ["/tmp:exec"]
  cap_drop: [ALL]
  environment: &environment
    LOADCTL_COORDINATOR: coordinator:7070
    LOADCTL_AGENT_TOKEN: ${LOADCTL_AGENT_TOKEN:?set it to a random text}

services:
  coordinator:
    <<: *loadctl
    command: [coordinator, --listen, "0.0.0.0:7070", --http, "0.0.0.0:8080"]
    environment:
      <<: *environment
      LOADCTL_TOKEN: ${LOADCTL_TOKEN:?set it to another random text}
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
