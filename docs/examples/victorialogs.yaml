# yaml-language-server: $schema=../scenario.schema.json
# One side of the comparison in search-load.md. It takes the same _bulk requests as the other.
name: victorialogs
target: ${VICTORIALOGS:-http://localhost:9428}/insert/elasticsearch/_bulk?_msg_field=message&_time_field=@timestamp
verify: victorialogs+${VICTORIALOGS:-http://localhost:9428}
watch:
  - ${VICTORIALOGS_PROCESS:-cgroup:system.slice/victorialogs.service}
  - disk:${VICTORIALOGS_DATA:-/var/lib/victoria-logs}
queries:
  - needle
  - latest
  - count
  - word=(randword, " | limit 10")
