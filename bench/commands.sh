# shellcheck shell=bash
# The rows of bench/run that time whole commands, each beside the released build.
# shellcheck disable=SC2154 # bench/run sets the settings

# in_turn COMMAND... runs it for each round and build, with loadctl and build set.
in_turn() {
  local ours=$loadctl loadctl build
  need_released
  for ((round = 0; round < rounds; round++)); do
    for build in released ours; do
      loadctl=$ours
      [ $build = ours ] || loadctl=$released
      # An older release cannot open a newer one's history.
      LOADCTL_DATA_DIR=$work/data-$build "$@"
    done
  done
}

# show_both LABEL FIGURE UNIT [COMPARISON TARGET]
show_both() {
  show "$1: the released build" "$(median "$2.released")" "$3"
  show "$1: today's" "$(median "$2.ours")" "${@:3}"
}

first_message() {
  receive tcp -r 200000
  local began=$EPOCHREALTIME
  "$loadctl" start --agents 40 --rate 200000 --duration "${paced_seconds}s" --target "tcp://127.0.0.1:$port" \
    --no-thresholds --quiet --json >"$work/report.json"
  end_receiving
  check_count
  record "start.$build" "$(calc "$(received first_at) - $began")"
  record "start.second.$build" "$(received worst_second_percent)"
}

row_start() {
  in_turn first_message
  show_both "to the first message" start s '<=' 2
  show_both "the worst second is off by" start.second % '<=' 1
}

main_job() {
  local TIMEFORMAT='%U + %S'
  { time "$loadctl" start --agents 40 --rate 200000 --quiet --json \
    >"$work/report.json" 2>"$work/start.log"; } 2>"$work/time"
  record "latency.cpu.$build" "$(calc "$(<"$work/time")")"
  record "latency.$build" "$(tr -d ' \n' <"$work/report.json" | sed 's/.*"delivery":.*"latency_ms":{[^}]*"p99":\([0-9.]*\).*/\1/')"
}

# The built-in sink adds no delay of its own, so this is loadctl's noise in every latency.
row_latency() {
  in_turn main_job
  show_both "the main job's p99" latency ms '<=' 10
  show "today's / the released" "$(ratio latency.ours latency.released)" x '<=' 0.25
  show_both "its CPU time" latency.cpu s
  show "today's / the released" "$(ratio latency.cpu.ours latency.cpu.released)" x '<=' 0.5
}

# A new process at full speed. The receiver's 10 ms windows begin with the first message.
cold_start() {
  receive tcp -w "$work/windows"
  "$loadctl" start --threads 1 --rate max --duration 4s --target "tcp://127.0.0.1:$port" "${words[@]}" \
    --no-thresholds --quiet --json >"$work/report.json"
  end_receiving
  check_count
  record "first.$build" "$(awk 'NR <= 100 { first += $NF } NR > 200 && NR <= 400 { steady += $NF / 2 }
    END { print 100 * first / steady }' "$work/windows")"
}

row_first_second() {
  in_turn cold_start
  show_both "of the third and fourth" first % '>=' 85
}

# many_streams COUNT: each stream has every priority, and the built-in sink counts each apart.
many_streams() {
  local TIMEFORMAT='%U + %S' stream
  {
    printf 'agents: 4\nduration: 5s\nstreams:\n'
    for ((stream = 0; stream < $1; stream++)); do
      printf '  - {name: s%d, rate: 200, priority: "*.*"}\n' $stream
    done
  } >"$work/streams.yaml"
  { time "$loadctl" start "$work/streams.yaml" --no-thresholds --quiet --json >"$work/report.json" 2>"$work/start.log"; } 2>"$work/time"
  record "streams.$1.$build" "$(calc "$(<"$work/time")")"
}

row_streams() {
  in_turn many_streams 16
  in_turn many_streams 64
  show_both "CPU time, 16 streams" streams.16 s
  show_both "CPU time, 64 streams" streams.64 s
  show "today's, 64 / 16" "$(ratio streams.64.ours streams.16.ours)" x '<=' 4
}

thousand_agents() {
  local TIMEFORMAT='%U + %S'
  receive tcp
  { time "$loadctl" start --agents 1000 --rate 200000 --target "tcp://127.0.0.1:$port" \
    --no-thresholds --quiet --json >"$work/report.json" 2>"$work/start.log"; } 2>"$work/time"
  end_receiving
  check_count
  record "embedded.cpu.$build" "$(calc "$(<"$work/time")")"
  record "embedded.short.$build" $(($(reported planned) - $(received messages)))
}

row_embedded() {
  ulimit -n "$(ulimit -Hn)"
  in_turn thousand_agents
  show "the worst total is short by: the released build" "$(largest embedded.short.released)" messages
  show "the worst total is short by: today's" "$(largest embedded.short.ours)" messages == 0
  show_both "CPU time" embedded.cpu s
  show "today's / the released" "$(ratio embedded.cpu.ours embedded.cpu.released)" x '<=' 0.5
}

# log_once NAME FLAG...
log_once() {
  local began=$EPOCHREALTIME
  "$loadctl" logger "${@:2}" --socket-errors=on hello
  record "$1.$build" "$(calc "$EPOCHREALTIME - $began")"
}

row_logger() {
  local daemon
  python3 -c 'import socket, sys
daemon = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
daemon.bind(sys.argv[1])
while daemon.recv(4096): pass' "$work/log" &
  daemon=$!
  await test -S "$work/log"
  in_turn log_once logger.local --socket "$work/log"
  kill $daemon
  receive udp
  in_turn log_once logger.udp --udp --server 127.0.0.1 --port "$port"
  end_receiving
  show_both "to a Unix socket" logger.local s '<=' 0.15
  show_both "over UDP" logger.udp s '<=' 0.15
}
