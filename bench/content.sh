# shellcheck shell=bash
# The row "content" of bench/run: one thread over TCP, beside loggen, the limit and the released
# build, which has its own fleet. Presets have their natural sizes.
# shellcheck disable=SC2154 # bench/run sets the settings

words=(--format rfc3164 --pattern '(timestamp, " ", seq, " ", words(24, 24))' --size 255)

limit_with() { "$work/limit" "$port" "$seconds" "$1"; }

preset_names() { "$loadctl" presets | cut -d' ' -f1; }

# both_builds NAME FLAG... records the rate of the released build and of today's, and the mean size.
both_builds() {
  as_released rate_of "content.released.$1" tcp run_agent tcp max "$seconds" "${@:2}"
  check_count
  rate_of "content.$1" tcp run_agent tcp max "$seconds" "${@:2}"
  check_count
  record "content.$1.size" $(($(received bytes) / $(received messages)))
}

# show_content NAME LEAST_TIMES_LOGGEN
show_content() {
  show_rate "$1, $(median "content.$1.size") bytes" "content.$1"
  show "  / loggen" "$(ratio "content.$1" content.loggen)" x '>=' "$2"
  show "  / the released build" "$(ratio "content.$1" "content.released.$1")" x '>=' 1.8
}

row_content() {
  local presets preset limit=content.limit.256
  need_agent
  as_released need_agent
  mapfile -t presets < <(as_released preset_names)
  for ((round = 0; round < rounds; round++)); do
    rate_of content.loggen tcp run_loggen $unlimited "$seconds" --inet --stream
    rate_of content.limit.64 tcp limit_with 64
    rate_of content.limit.256 tcp limit_with 256
    both_builds constant --format raw --pattern "\"$(printf 'x%.0s' {1..255})\""
    both_builds words "${words[@]}"
    for preset in "${presets[@]}"; do
      both_builds "$preset" --preset "$preset"
    done
  done
  (($(calc "$(ratio content.limit.64 $limit) <= 1"))) || limit=content.limit.64
  show_rate loggen content.loggen
  show_rate "the limit, in writes of ${limit##*.} KiB" $limit
  show_rate "a constant of 256 bytes" content.constant
  show "  / the limit" "$(ratio content.constant $limit)" x '>=' 0.75
  show "  the released build / the limit" "$(ratio content.released.constant $limit)" x
  show_content words 10
  for preset in "${presets[@]}"; do
    show_content "$preset" 3
  done
}
