# shellcheck shell=bash
# The rows "learn" and "replay" of bench/run.
# shellcheck disable=SC2154 # bench/run sets the settings

# How fast 1 GB is learnt in a heap of 256 MB, and how fast the learnt scenario sends. The sample is
# the presets' text under syslog headers; it is made once, and read ten times over.
row_learn() {
  local preset copies lines started
  for preset in access-log sshd firewall json-app; do
    "$loadctl" preview --preset "$preset" --format rfc3164 --hosts 200 --rate 847 --count 130k --seed 1
  done >"$work/sample.log"
  lines=$(wc -l <"$work/sample.log")
  for copies in 1 10; do
    started=$EPOCHREALTIME
    for ((round = 0; round < copies; round++)); do cat "$work/sample.log"; done |
      LOADCTL_JAVA_OPTS="${LOADCTL_JAVA_OPTS:-} -Xmx256m" "$loadctl" learn - --output "$work/learnt.yaml" >"$work/learn.log" 2>&1 ||
      fail "loadctl learn: $(<"$work/learn.log")"
    show "learning $((copies * $(wc -c <"$work/sample.log") / 1000000)) MB" \
      "$(calc "$copies * $lines / ($EPOCHREALTIME - $started)")" lines/s '>=' 100000
  done
  need_agent
  for ((round = 0; round < rounds; round++)); do
    rate_of learn.loggen tcp run_loggen $unlimited "$seconds" --inet --stream
    rate_of learn.ours tcp run_agent tcp max "$seconds" "$work/learnt.yaml"
    check_count
  done
  show_rate loggen learn.loggen
  show_rate "a learnt scenario" learn.ours
  show "a learnt scenario / loggen" "$(ratio learn.ours learn.loggen)" x '>=' 2
}

# How far from its time a line arrives, with three agents at ten times the speed. A shell reads the
# lines and the clock; the earliest line, compared with its time, sets the start.
row_replay() {
  awk 'BEGIN { srand(1); for (i = 0; i < 3000; i++) printf "%.3f line\n", 1700000000 + (t += i % 500 ? rand() / 30 : 2) }' \
    >"$work/incident.log"
  "$loadctl" start --replay "$work/incident.log" --timing original --speed 10 --agents 3 --target stdout: --quiet 2>"$work/start.log" |
    while read -r logged _; do echo "$EPOCHREALTIME $logged"; done |
    awk '{ printf "%.6f\n", $1 - $2 / 10 }' | sort -g >"$work/offsets"
  (($(wc -l <"$work/offsets") == 3000)) || fail "not every line arrived: $(<"$work/start.log")"
  show "the latest line after its time" "$(calc "1000 * ($(tail -1 "$work/offsets") - $(head -1 "$work/offsets"))")" ms '<=' 50
}
