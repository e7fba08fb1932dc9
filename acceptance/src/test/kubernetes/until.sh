# shellcheck shell=bash
# Usage: until_true WHAT COMMAND...
until_true() {
  local deadline=$((SECONDS + 180))
  until "${@:2}" >until.log 2>&1; do
    if [ "$SECONDS" -ge "$deadline" ]; then
      echo "gave up waiting until $1:" >&2
      cat until.log >&2
      return 1
    fi
    sleep 0.5
  done
}
