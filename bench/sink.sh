# shellcheck shell=bash
# The row otlp_sink of bench/run.
# shellcheck disable=SC2154 # bench/run and harness.sh set the rest

# One thread of a sink checks every stamp of an agent at full speed, in syslog and in OTLP over gRPC.
# The sink's own CPU time is measured too, so that a slow sender cannot flatter either protocol.
row_otlp_sink() {
  need_agent
  local sink scheme round before checked open
  local -A ports
  for scheme in tcp otlp; do
    free_port
    ports[$scheme]=$port
  done
  "$loadctl" sink --listen "tcp://127.0.0.1:${ports[tcp]}" --listen "otlp://127.0.0.1:${ports[otlp]}" \
    --threads 1 --coordinator "$fleet" --quiet >"$work/sink.log" 2>&1 &
  sink=$!
  await grep -q joined "$work/sink.log"
  # Round 0 lets the JIT compile both protocols.
  for ((round = 0; round <= rounds; round++)); do
    for scheme in tcp otlp; do
      port=${ports[$scheme]}
      # With one request at a time, the sender and the sink would each wait for the other.
      open=()
      [ $scheme = tcp ] || open=(--in-flight 8)
      before=$(cpu_of $sink)
      run_agent "$scheme" max "$seconds" --pattern "(\"n\", seq)" --size 255 "${open[@]}" \
        --verify fleet --threshold loss==0 --threshold corrupt==0
      checked=$(calc "$(reported sent) / ($(cpu_of $sink) - $before)")
      if ((round > 0)); then
        record "$scheme.sink" "$(reported rate)"
        record "$scheme.sink_cpu" "$checked"
      fi
    done
  done
  kill $sink
  show_rate "the syslog sink checks" tcp.sink
  show_rate "the OTLP sink checks" otlp.sink
  show "OTLP / syslog" "$(ratio otlp.sink tcp.sink)" x '>=' 0.25
  show "OTLP / syslog, by the sink's CPU time" "$(ratio otlp.sink_cpu tcp.sink_cpu)" x '>=' 0.25
}
