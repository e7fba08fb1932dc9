# shellcheck shell=bash
# The row "protocols" of bench/run: each protocol that sends requests, with its default settings, to
# a receiver that only acknowledges. Its peer is the released build's syslog over TCP, and for OTLP
# also OpenTelemetry's Java exporter. Every message is fresh, stamped and 256 bytes long.
#
#   BENCH_PROTOCOLS='otlp hec+http'   only these schemes
# shellcheck disable=SC2034,SC2154 # bench/run sets root, work and the settings

# The least share of syslog's rate for each scheme, and then its flags.
declare -A protocol_targets=(
  [otlp]='0.5'
  [otlp+http]='0.5'
  [hec+http]='0.5'
  [forward]='0.5'
  [beats]='0.5 --compression none'
  [loki+http]='0.25'
)

# Records the rate of the released build's stamped syslog over TCP as protocol.syslog.
released_syslog() {
  : >"$work/marker"
  as_released rate_of protocol.syslog "tcp -m $work/marker" \
    run_agent tcp max "$seconds" "${fresh[@]}" --size 255 --verify "file:$work/marker" --drain 0s
}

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
  local flags
  read -r _ flags <<<"${protocol_targets[$2]}"
  : >"$work/marker"
  acknowledge "$2"
  # shellcheck disable=SC2086 # the flags are a list of words
  run_agent "$2" max "$seconds" --pattern seq --size 256 $flags \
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
  read -ra schemes <<<"${BENCH_PROTOCOLS:-$(printf '%s\n' "${!protocol_targets[@]}" | sort | xargs)}"
  for scheme in "${schemes[@]}"; do
    send_requests protocol.warm-up "$scheme"
  done
  released_syslog
  rm "$work/figure.protocol.syslog"
  for ((round = 0; round < rounds; round++)); do
    released_syslog
    for scheme in "${schemes[@]}"; do
      before=$(allocated)
      send_requests "protocol.$scheme" "$scheme"
      record "allocated.$scheme" "$(calc "($(allocated) - $before) / $(reported sent)")"
      [ "$scheme" != otlp ] || official_exporter
    done
  done
  show_rate "the released syslog over TCP" protocol.syslog
  for scheme in "${schemes[@]}"; do
    show_rate "$scheme" "protocol.$scheme"
    show "$scheme / the released syslog" "$(ratio "protocol.$scheme" protocol.syslog)" x '>=' "${protocol_targets[$scheme]%% *}"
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
