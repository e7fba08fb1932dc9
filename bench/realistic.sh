# shellcheck shell=bash
# The row "realistic" of bench/run: one thread over TCP. A pattern with a timestamp and 24 words runs
# beside loggen and the limit, and each preset beside the released build, which has its own fleet.
# shellcheck disable=SC2154 # bench/run sets the settings

limit_with() { "$work/limit" "$port" "$seconds" "$1"; }

preset_names() { "$loadctl" presets | cut -d' ' -f1; }

# both_builds NAME FLAG... records the rate and the mean size of the released build and of today's.
both_builds() {
  as_released rate_of "realistic.released.$1" tcp run_agent tcp max "$seconds" "${@:2}"
  check_count
  record "realistic.released.$1.size" $(($(received bytes) / $(received messages)))
  rate_of "realistic.ours.$1" tcp run_agent tcp max "$seconds" "${@:2}"
  check_count
  record "realistic.ours.$1.size" $(($(received bytes) / $(received messages)))
}

row_realistic() {
  local presets preset limit=realistic.limit.256 sizes
  need_agent
  as_released need_agent
  mapfile -t presets < <(as_released preset_names)
  for ((round = 0; round < rounds; round++)); do
    rate_of realistic.loggen tcp run_loggen $unlimited "$seconds" --inet --stream
    rate_of realistic.limit.128 tcp limit_with 128
    rate_of realistic.limit.256 tcp limit_with 256
    both_builds words --format rfc3164 --pattern '(timestamp, " ", seq, " ", words(24, 24))' --size 255
    for preset in "${presets[@]}"; do
      both_builds "$preset" --preset "$preset"
    done
  done
  (($(calc "$(ratio realistic.limit.128 $limit) <= 1"))) || limit=realistic.limit.128
  show_rate loggen realistic.loggen
  show_rate "the limit, in writes of ${limit##*.} KiB" $limit
  show_rate "24 words: the released build" realistic.released.words
  show_rate "24 words: today's" realistic.ours.words
  show "24 words / loggen" "$(ratio realistic.ours.words realistic.loggen)" x '>=' 14
  show "24 words / the limit" "$(ratio realistic.ours.words $limit)" x '>=' 0.6
  for preset in "${presets[@]}"; do
    sizes="$(median "realistic.ours.$preset.size") bytes / the released, $(median "realistic.released.$preset.size")"
    show_rate "$preset" "realistic.ours.$preset"
    show "  $sizes" "$(ratio "realistic.ours.$preset" "realistic.released.$preset")" x '>=' 2
  done
}
