# yaml-language-server: $schema=../scenario.schema.json
# One side of the comparison in search-load.md.
name: opensearch
target: ${OPENSEARCH:-http://localhost:9200}/loadctl/_bulk
verify: ${OPENSEARCH:-http://localhost:9200}/loadctl
watch:
  - ${OPENSEARCH_PROCESS:-cgroup:system.slice/opensearch.service}
  - disk:${OPENSEARCH_DATA:-/var/lib/opensearch}
queries:
  - needle
  - latest
  - count
  - word=("message:", randword)
