# shellcheck shell=bash
# What the rows of bench/run share: the receiver, the senders, a fleet of one agent, and medians.
# shellcheck disable=SC2034,SC2154 # bench/run sets root, work and the settings, and reads the rest

fail() {
  echo "error: $*" >&2
  exit 1
}

# Waits up to a minute for a command to succeed.
await() {
  local tries
  for ((tries = 0; tries < 3000; tries++)); do
    "$@" && return
    sleep 0.02
  done
  fail "gave up waiting for: $*"
}

calc() { awk "BEGIN { print $1 }"; }

# Ends whatever was started in the background, by its id.
clean_up() {
  local started
  mapfile -t started < <(jobs -p)
  ((${#started[@]} == 0)) || kill "${started[@]}" 2>/dev/null || true
  wait
  rm -rf "$work"
}

build_tools() {
  command -v cc >/dev/null || fail "the receiver needs a C compiler and OpenSSL's headers; .ci/install adds them"
  cc -O3 -march=native -Wall -o "$work/receiver" "$root/bench/src/main/c/receiver.c" -lssl -lcrypto -lm
  cc -O2 -Wall -o "$work/limit" "$root/bench/src/main/c/limit.c"
  "$loadctl" --version
}

# The class path of the Java benchmarks, built on first use.
need_classes() {
  [ -n "${BENCH_CLASSPATH:-}" ] && return
  (cd "$root" && MAVEN_OPTS=-Djansi.noreset=true mvn --batch-mode --quiet -Dquick -Dmaven.test.skip --projects bench --also-make \
    package dependency:build-classpath -DincludeScope=runtime -Dmdep.outputFile="$work/classpath") >&2
  BENCH_CLASSPATH=$(dirname "$(find "$root/bench/target" -path '*classes/io' -prune | head -1)"):$(<"$work/classpath")
}

# receive tcp|udp|tls [FLAG...] starts the receiver and sets port.
receive() {
  : >"$work/received"
  "$work/receiver" "$@" >"$work/received" &
  receiver=$!
  await test -s "$work/received"
  port=$(received port)
}

end_receiving() {
  kill "$receiver"
  wait "$receiver"
}

received() { awk -v name="$1" '$1 == name { print $2 }' "$work/received"; }

# A number in the last report, by its first occurrence after "totals".
reported() { tr -d ' \n' <"$work/report.json" | grep -o '"totals":{[^}]*' | head -1 | grep -o "\"$1\":[0-9]*" | cut -d: -f2; }

# Debian's syslog-ng package would remove rsyslog, so .ci/install only unpacks it.
loggen() {
  local home=${LOADCTL_TEST_TOOLS:-/opt/loadctl-test}/syslog-ng
  if [ -x "$home/usr/bin/loggen" ]; then
    SYSLOGNG_PREFIX=$home/usr LD_LIBRARY_PATH=$home/usr/lib/syslog-ng:$(echo "$home"/{usr/,}lib/*-linux-gnu | tr ' ' :) \
      "$home/usr/bin/loggen" "$@"
  else
    command loggen "$@"
  fi
}

loggen_version() {
  local module
  for module in {"${LOADCTL_TEST_TOOLS:-/opt/loadctl-test}/syslog-ng",}/usr/lib/syslog-ng/*/loggen; do
    [ -d "$module" ] && basename "$(dirname "$module")" && return
  done
  echo "of an unknown version"
}

# run_loggen RATE SECONDS FLAG... also sets cpu, in seconds.
run_loggen() {
  local TIMEFORMAT='%U + %S'
  { time loggen --quiet --size 256 --rate "$1" --interval "$2" "${@:3}" 127.0.0.1 "$port" >"$work/loggen.log" 2>&1; } \
    2>"$work/time" || fail "loggen (.ci/install adds it): $(<"$work/loggen.log")"
  cpu=$(calc "$(<"$work/time")")
}

# A free port, found by letting a receiver pick one.
free_port() {
  receive tcp
  end_receiving
}

# Starts one with its default settings, and sets coordinator and coordinator_pid.
start_coordinator() {
  free_port
  coordinator=127.0.0.1:$port
  free_port
  "$loadctl" coordinator --listen "$coordinator" --http "127.0.0.1:$port" \
    --data-dir "$(mktemp -d -p "$work")" >>"$work/fleet.log" 2>&1 &
  coordinator_pid=$!
  await curl --silent --fail --noproxy '*' --output /dev/null "http://127.0.0.1:$port/readyz"
}

has_agents() { (($("$loadctl" agents --coordinator "$coordinator" --json | grep -o '"name"' | wc -l) >= $1)); }

# One agent that lives through all rounds, as a fleet's do, and has run once before the first.
need_agent() {
  [ -n "${agent_pid:-}" ] && return
  start_coordinator
  fleet=$coordinator
  "$loadctl" agent --coordinator "$fleet" --name bench >>"$work/fleet.log" 2>&1 &
  agent_pid=$!
  await has_agents 1
  receive tcp
  run_agent tcp max "$seconds" "${fresh[@]}" --size 255
  end_receiving
}

need_released() {
  released=${BENCH_RELEASED:-}
  [ -x "$released" ] || fail "this row compares with a release; set BENCH_RELEASED to its launcher"
}

# as_released COMMAND... runs a function on the released build, with a fleet of its own.
as_released() {
  need_released
  local loadctl=$released agent_pid=${released_agent_pid:-} fleet=${released_fleet:-}
  "$@"
  released_agent_pid=$agent_pid released_fleet=$fleet
}

cpu_of() { awk -v hertz="$(getconf CLK_TCK)" '{ print ($14 + $15) / hertz }' "/proc/$1/stat"; }

status_of() { awk -v name="$2:" '$1 == name { print $2 }' "/proc/$1/status"; }

# run_agent SCHEME RATE SECONDS FLAG... sends from one thread, and sets cpu, in seconds.
run_agent() {
  local before
  before=$(cpu_of "$agent_pid")
  "$loadctl" start --coordinator "$fleet" --agents 1 --threads 1 --target "$1://127.0.0.1:$port" \
    --rate "$2" --duration "$3s" --no-thresholds --quiet --json "${@:4}" >"$work/report.json" 2>"$work/start.log" ||
    fail "loadctl start: $(<"$work/start.log")"
  cpu=$(calc "$(cpu_of "$agent_pid") - $before")
}

record() { echo "$2" >>"$work/figure.$1"; }

median() { sort -g "$work/figure.$1" | awk '{ v[NR] = $1 } END { print (v[int((NR + 1) / 2)] + v[int(NR / 2) + 1]) / 2 }'; }

largest() { sort -g "$work/figure.$1" | tail -1; }

ratio() { calc "$(median "$1") / $(median "$2")"; }

# show LABEL VALUE UNIT [COMPARISON TARGET]
show() {
  local verdict=
  if (($# > 3)); then
    verdict="target $4 $5: $(calc "($2 $4 $5) ? \"met\" : \"MISSED\"")"
  fi
  printf '  %-44s %12.*f %-10s %s\n' "$1" "$(calc "($2 >= 1000 || $2 == int($2)) ? 0 : 2")" "$2" "$3" "$verdict"
}

# The median rate, with the least and the most of its rounds.
show_rate() {
  show "$1" "$(median "$2")" "/s  ($(sort -g "$work/figure.$2" | head -1) to $(largest "$2"))"
}
