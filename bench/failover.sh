# shellcheck shell=bash
# The row of bench/run that kills parts of a fleet: 3 coordinators and 6 agents, with the default lease.
# shellcheck disable=SC2154 # bench/run and the harness set the rest

fleet_rate=60000 lease=10

start_member() {
  "$loadctl" coordinator --listen "${listens[$1]}" --data-dir "$work/member-$1" \
    --cluster-listen "${peers[$1]}" --peers "$(IFS=, && echo "${peers[*]}")" >"$work/member-$1.log" 2>&1 &
  members[$1]=$!
}

start_agent() {
  "$loadctl" agent --coordinator "$coordinator" --name "agent-$1" >>"$work/fleet.log" 2>&1 &
  senders[$1]=$!
}

is_whole() { has_agents 6 2>/dev/null && [ "$(cat "$work"/member-?.log | grep -c '3 of 3')" -ge 3 ]; }

# Terms only rise, so the highest is the leader's.
leader() { grep -o 'now leads (term [0-9]*' "$work"/member-?.log | sort -k4 | tail -1 | sed 's/.*member-\(.\).*/\1/'; }

end_abruptly() {
  kill -KILL "$@"
  wait "$@" 2>/dev/null || true
}

# strike SECONDS COMMAND... calls the command 4 s into a run, and sets struck to that instant.
strike() {
  local client
  await is_whole
  receive tcp -w "$work/windows"
  "$loadctl" start --coordinator "$coordinator" --agents 6 --rate $fleet_rate --duration "$1s" \
    --target "tcp://127.0.0.1:$port" --no-thresholds --json >"$work/report.json" 2>"$work/start.log" &
  client=$!
  await grep -q ' left$' "$work/start.log"
  sleep 4
  struck=$EPOCHREALTIME
  "${@:2}"
  wait $client || true
  end_receiving
  struck=$(calc "$struck - $(received first_at)")
  (($(reported planned) == $(reported sent) + $(reported failed) + $(reported skipped) + $(reported unknown))) ||
    fail "the ledger does not balance"
  (($(reported sent) <= $(received messages) && $(received messages) <= $(reported sent) + $(reported unknown))) ||
    fail "$(reported sent) sent and $(reported unknown) unknown, but $(received messages) received"
}

# The receiver's count in every span of a second, 10 ms apart, as "START PERCENT_OF_THE_RATE".
spans() {
  awk -v rate=$fleet_rate '{ w[NR] = $1; sum += $1 - w[NR - 100] } NR > 100 { print (NR - 100) / 100, 100 * sum / rate }' \
    "$work/windows" | head -n -2
}

whole_seconds() { spans | awk '$1 == int($1) { print $2 }' | sort -g; }

record_loss() {
  record "$1.back" "$(spans | awk -v struck="$struck" '$2 < 98 { last = $1 } END { print last - struck }')"
  record "$1.excess" "$(calc "$(whole_seconds | tail -1) - 100")"
}

freeze() {
  kill -STOP "$1"
  sleep $((lease + 3))
  kill -CONT "$1"
}

kill_every_coordinator() {
  end_abruptly "${members[@]}"
  sleep $((lease + 2))
  for member in 0 1 2; do start_member $member; done
}

row_failover() {
  local listens=() peers=() members=() senders=() member
  for member in 0 1 2; do
    free_port && listens+=("127.0.0.1:$port")
    free_port && peers+=("127.0.0.1:$port")
  done
  coordinator=$(IFS=, && echo "${listens[*]}")
  for member in 0 1 2; do start_member $member; done
  for member in 0 1 2 3 4 5; do start_agent $member; done
  for ((round = 0; round < rounds; round++)); do
    await is_whole
    member=$(leader)
    strike 16 end_abruptly "${members[member]}"
    record leader.dip "$(calc "100 - $(whole_seconds | head -1)")"
    record leader.wrong $((16 * fleet_rate - $(received messages)))
    start_member "$member"

    strike 20 end_abruptly "${senders[0]}"
    record_loss killed
    start_agent 0

    strike 22 freeze "${senders[1]}"
    record_loss frozen

    strike 60 kill_every_coordinator
    record orphans "$(calc "$(wc -l <"$work/windows") / 100 - $struck")"
  done
  show "the leader killed: the worst second fell by" "$(largest leader.dip)" % '<=' 2
  show "the leader killed: the total is short by" "$(largest leader.wrong)" messages == 0
  for fate in killed frozen; do
    show "an agent $fate: full rate again after" "$(largest $fate.back)" s '<=' $((lease + 2))
    show "an agent $fate: the highest second is over by" "$(largest $fate.excess)" % '<=' 2
  done
  show "all coordinators killed: traffic ended after" "$(largest orphans)" s '<=' $lease
  kill "${members[@]}" "${senders[@]}"
}
