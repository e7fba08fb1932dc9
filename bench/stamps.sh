# shellcheck shell=bash
# The row "stamps" of bench/run: the sink's CPU time for each message, beside the released sink's.
# Each sink reads what its own build writes for the same flags. The messages come from a file, so that
# both sinks are fed at the same speed; all passes but the first are duplicates, which are checked too.
# shellcheck disable=SC2154 # bench/run sets the settings

stamped_messages=200000

# stamps_cost PID PORT FILE prints the nanoseconds that the sink takes for each message.
stamps_cost() {
  local before pass passes=$((15 * seconds))
  before=$(cpu_of "$1")
  for ((pass = 0; pass < passes; pass++)); do cat "$3"; done >"/dev/tcp/127.0.0.1/$2"
  sleep 0.1
  calc "1e9 * ($(cpu_of "$1") - $before) / $passes / $stamped_messages"
}

row_stamps() {
  local content build flags cost
  need_released
  local -A program=([released]=$released [ours]=$loadctl) sink own
  for build in released ours; do
    free_port
    own[$build]=$port
    "${program[$build]}" sink --listen "tcp://127.0.0.1:$port" --threads 1 --quiet >"$work/sink.$build" 2>&1 &
    sink[$build]=$!
  done
  for content in words access-log json-app java-stacktrace; do
    flags=(--preset "$content")
    [ $content != words ] || flags=("${fresh[@]}" --size 255)
    for build in released ours; do
      "${program[$build]}" preview "${flags[@]}" --verify fleet --rate 1M --count $stamped_messages >"$work/$build.log"
    done
    # Round 0 warms the compiler up.
    for ((round = 0; round <= rounds; round++)); do
      for build in released ours; do
        cost=$(stamps_cost "${sink[$build]}" "${own[$build]}" "$work/$build.log")
        ((round == 0)) || record "stamps.$build.$content" "$cost"
      done
    done
    show "$content: the released sink" "$(median "stamps.released.$content")" ns/message
    show "$content: today's" "$(median "stamps.ours.$content")" ns/message
    show "$content: today's / the released" "$(ratio "stamps.ours.$content" "stamps.released.$content")" x '<=' 1.1
  done
  kill "${sink[@]}"
}
