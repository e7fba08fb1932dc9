# shellcheck shell=bash
# The row verify of bench/run.
# shellcheck disable=SC2154 # bench/run and harness.sh set the rest

# checked_in MESSAGES records the seconds of the whole command, on a file of that many lines.
checked_in() {
  local begun round
  "$loadctl" start --target "file:$work/export.log" --count "$1" --rate max "${fresh[@]}" --size 255 \
    --verify later --quiet --json >"$work/run.json"
  for ((round = 0; round < rounds; round++)); do
    begun=$EPOCHREALTIME
    LOADCTL_JAVA_OPTS="${LOADCTL_JAVA_OPTS:-} -Xmx256m" "$loadctl" verify latest "$work/export.log" --quiet --json \
      >"$work/report.json" || fail "loadctl verify: $(grep -m1 '"verdict"' "$work/report.json")"
    record "verify.$1" "$(calc "$EPOCHREALTIME - $begun")"
    grep -q "\"received\": *$1\\b" "$work/report.json" || fail "verify did not find all of $1 messages"
  done
  # The disk's share: a file that is larger than the memory is not in the page cache.
  begun=$EPOCHREALTIME
  cat "$work/export.log" >/dev/null
  record "cat.$1" "$(calc "$EPOCHREALTIME - $begun")"
  rm "$work/export.log"
}

# The file is written below TMPDIR, which needs that much room.
row_verify() {
  local bytes=${BENCH_VERIFY_BYTES:-10000000000}
  local most=$((bytes / 256)) few=$((bytes / 256 / 4))
  [ -e "$work/figure.sink.ours" ] || row_sink
  checked_in $few
  checked_in $most
  local rate
  rate=$(calc "$most / $(median "verify.$most")")
  show "verify checks $((bytes / 1000000)) MB in" "$(median "verify.$most")" s
  show "cat reads them in" "$(median "cat.$most")" s
  show "verify checks, with its start" "$rate" /s
  show "verify / the sink" "$(calc "$rate / $(median sink.ours)")" x '>=' 0.5
  show "its time for 4 times as much" "$(ratio "verify.$most" "verify.$few")" x '<=' 4.4
}
