# shellcheck shell=bash
# The row "stamps" of bench/run: the sink's CPU time for each message, beside the released sink's.
# Both get the same command lines, so the released one gets the first stamp where today's gets the
# second.
# shellcheck disable=SC2154 # bench/run sets the settings

# check_stamps NAME LAUNCHER starts one sink, and records its cost for each kind of content.
check_stamps() {
  local sink own before content flags
  free_port
  own=$port
  "$2" sink --listen "tcp://127.0.0.1:$own" --threads 1 --coordinator "$fleet" --quiet >"$work/sink.log" 2>&1 &
  sink=$!
  await grep -q joined "$work/sink.log"
  for content in "${stamped_contents[@]}"; do
    flags=(--preset "$content")
    [ "$content" != words ] || flags=("${fresh[@]}" --size 255)
    # Round 0 warms the compiler up.
    for ((round = 0; round <= rounds; round++)); do
      port=$own
      before=$(cpu_of $sink)
      run_agent tcp max "$seconds" "${flags[@]}" --verify fleet --threshold loss==0 --threshold corrupt==0
      ((round == 0)) || record "stamps.$1.$content" "$(calc "1e9 * ($(cpu_of $sink) - $before) / $(reported sent)")"
    done
  done
  kill $sink
  wait $sink || true
}

row_stamps() {
  local released=${LOADCTL_TEST_TOOLS:-/opt/loadctl-test}/release/bin/loadctl content stamped_contents
  [ -x "$released" ] || fail "the released build is missing; .ci/install adds it"
  read -ra stamped_contents <<<"${BENCH_CONTENTS:-words access-log json-app java-stacktrace}"
  need_agent
  check_stamps released "$released"
  check_stamps ours "$loadctl"
  for content in "${stamped_contents[@]}"; do
    show "$content: the released sink" "$(median "stamps.released.$content")" ns/message
    show "$content: today's" "$(median "stamps.ours.$content")" ns/message
    show "$content: today's / the released" "$(ratio "stamps.ours.$content" "stamps.released.$content")" x '<=' 1.1
  done
}
