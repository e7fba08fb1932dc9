# shellcheck shell=bash
# The row "ab" of bench/run.
# shellcheck disable=SC2154 # bench/run sets the settings

# Writes "$work/use", which restarts rsyslog with a rule that searches a percentage of the messages.
write_rsyslog_switch() {
  cat >"$work/use" <<END
#!/bin/bash
cd "$work" || exit
if [ -s rsyslog.pid ]; then
  pid=\$(<rsyslog.pid)
  kill "\$pid"
  while [ -e rsyslog.pid ] && kill -0 "\$pid" 2>/dev/null; do sleep 0.02; done
fi
[ "\$1" = stop ] && exit
{
  echo 'module(load="imtcp") input(type="imtcp" address="127.0.0.1" port="$port")'
  ((\$1 == 0)) || echo "if random(100) < \$1 then { if re_match(\\\$msg, '[0-9a-f]+x0=') then stop }"
  echo 'action(type="omfile" file="$work/ab.log")'
} >rsyslog.conf
: >ab.log
"$work/ab-rsyslogd" -i "$work/rsyslog.pid" -f "$work/rsyslog.conf"
END
  chmod +x "$work/use"
}

# experiment NAME PERCENT records the judgements of B, with that rule, against A, without it.
experiment() {
  local status=0 cpu
  "$loadctl" ab "$work/ab.yaml" "$work/ab.yaml" --before-a "$work/use 0" --before-b "$work/use $2" \
    --rounds "${BENCH_AB_ROUNDS:-8}" --quiet --json >"$work/ab.json" 2>"$work/ab.err" || status=$?
  "$work/use" stop
  [[ $status == [034] ]] || fail "loadctl ab exited with $status: $(<"$work/ab.err")"
  cpu=$(tr -d ' \n' <"$work/ab.json" | grep -o '{"name":"cpu_s_per_million"[^}]*')
  record "$1.worse" $((status == 3))
  record "$1.caught" "$(grep -c '"judgement":"worse"' <<<"$cpu")"
  record "$1.change" "$(grep -o '"change_percent":[^,]*' <<<"$cpu" | cut -d: -f2)"
}

times_of() { awk '{ n += $1 } END { print n }' "$work/figure.$1"; }

# Experiments on rsyslog beside a neighbour that takes a core for random times. The rule is meant to
# cost 30% more CPU. That depends on the machine, so its cost is checked: BENCH_AB_PERCENT sets it.
row_ab() {
  local experiments=${BENCH_AB_EXPERIMENTS:-10} rsyslogd neighbour i
  rsyslogd=$(PATH=$PATH:/usr/sbin command -v rsyslogd) || fail "this row needs rsyslogd; .ci/install adds it"
  # Under a name of its own, so that the system's rsyslogd is not watched too.
  ln -sf "$rsyslogd" "$work/ab-rsyslogd"
  free_port
  write_rsyslog_switch
  trap '"$work/use" stop; clean_up' EXIT
  cat >"$work/ab.yaml" <<END
target: tcp://127.0.0.1:$port
verify: file:$work/ab.log
watch: process:ab-rsyslogd
rate: 20k
duration: ${paced_seconds}s
drain: 2s
END
  while :; do
    timeout "0.$((RANDOM % 9 + 1))" sha256sum /dev/zero || sleep "0.$((RANDOM % 5))"
  done &
  neighbour=$!
  for ((i = 0; i < experiments; i++)); do
    experiment ab.same 0
    experiment ab.costly "${BENCH_AB_PERCENT:-16}"
  done
  kill $neighbour
  show "A against A: worse" "$(times_of ab.same.worse)" "of $experiments" '<=' $((experiments / 10))
  show "the rule's cost in CPU" "$(median ab.costly.change)" % '<=' 33
  show "the rule: worse in CPU" "$(times_of ab.costly.caught)" "of $experiments" '>=' $(((9 * experiments + 9) / 10))
}
