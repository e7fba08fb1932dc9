# shellcheck shell=bash
# The row "protocols" of bench/run: each protocol that sends requests, with its default settings, to
# a receiver that only acknowledges. Its peer is the released build, and for OTLP
# also OpenTelemetry's Java exporter. Every message is fresh, stamped and 256 bytes long.
#
#   BENCH_PROTOCOLS='otlp hec+http'   only these schemes
# shellcheck disable=SC2034,SC2154 # bench/run sets root, work and the settings

# acknowledge SCHEME starts the receiver and sets port.
acknowledge() {
  [ -x "$work/acknowledger" ] || cc -O2 -Wall -pthread -o "$work/acknowledger" "$root/bench/src/main/c/acknowledger.c"
  : >"$work/received"
  "$work/acknowledger" "$1" >"$work/received" &
  receiver=$!
  await test -s "$work/received"
  port=$(received port)
}

# What the agent's sender threads have allocated so far, in bytes.
allocated() {
  jcmd "$agent_pid" Thread.print -e | awk '/^"[^"]*sender/ && match($0, /allocated=[0-9]+[BKMG]/) {
    sum += substr($0, RSTART + 10, RLENGTH - 11) * 1024 ^ (index("BKMG", substr($0, RSTART + RLENGTH - 1, 1)) - 1)
  } END { printf "%d", sum }'
}

# send_requests NAME SCHEME records the acknowledged messages a second, by the receiver's clock.
send_requests() {
  local flags=()
  [ "$2" != beats ] || flags=(--compression none)
  : >"$work/marker"
  acknowledge "$2"
  run_agent "$2" max "$seconds" --pattern seq --size 256 "${flags[@]}" \
    --verify "file:$work/marker" --no-marker-check --drain 0s
  end_receiving
  (($(reported sent) > 0 && $(reported sent) == $(reported planned))) || fail "$2: not all was acknowledged"
  (($(received bytes) >= $(reported wire_bytes))) || fail "$2: the report has more bytes than arrived"
  record "$1" "$(calc "int($(reported sent) / $(received seconds))")"
  record "$1.cpu" "$(calc "$(reported sent) / $cpu")"
}

official_exporter() {
  acknowledge otlp
  local rate per_cpu
  read -r rate per_cpu < <(java -cp "$BENCH_CLASSPATH" io.loadctl.bench.peer.OfficialExporter "$port" "$seconds")
  record protocol.official "$rate"
  record protocol.official.cpu "$per_cpu"
  end_receiving
}

row_protocols() {
  need_classes
  need_agent
  as_released need_agent
  local schemes scheme before
  read -ra schemes <<<"${BENCH_PROTOCOLS:-beats forward hec+http loki+http otlp otlp+http}"
  for scheme in "${schemes[@]}"; do
    send_requests protocol.warm-up "$scheme"
    as_released send_requests protocol.warm-up "$scheme"
  done
  for ((round = 0; round < rounds; round++)); do
    for scheme in "${schemes[@]}"; do
      as_released send_requests "protocol.released.$scheme" "$scheme"
      before=$(allocated)
      send_requests "protocol.$scheme" "$scheme"
      record "allocated.$scheme" "$(calc "($(allocated) - $before) / $(reported sent)")"
      [ "$scheme" != otlp ] || official_exporter
    done
  done
  for scheme in "${schemes[@]}"; do
    show_rate "$scheme" "protocol.$scheme"
    show "$scheme / the released build" "$(ratio "protocol.$scheme" "protocol.released.$scheme")" x '>=' 1.5
    # A request allocates a little. The smallest object for each message would make it 16.
    show "$scheme: allocated" "$(median "allocated.$scheme")" B/message '<' 16
    if [ "$scheme" = otlp ]; then
      show_rate "OpenTelemetry's Java exporter" protocol.official
      show "otlp / that exporter" "$(ratio protocol.otlp protocol.official)" x '>=' 5
      # The exporter has no way to run on one thread, and so takes more than one core.
      show "the same for each second of CPU" "$(ratio protocol.otlp.cpu protocol.official.cpu)" x
    fi
  done
}
