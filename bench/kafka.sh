# shellcheck shell=bash
# The row "kafka" of bench/run: loadctl beside kafka-producer-perf-test, at one real broker. Both use
# one producer with Kafka's defaults: acks=all, idempotence, 16 KiB batches, 5 ms of linger and no
# compression. Values are fresh and 256 bytes long; loadctl's are stamped and have three headers.
#
#   BENCH_KAFKA_RECORDS=1000000    in each round, after as many to warm each sender up
# shellcheck disable=SC2034,SC2154 # bench/run sets root, work and the settings

kafka_records=${BENCH_KAFKA_RECORDS:-1000000}
kafka_jars=${LOADCTL_TEST_TOOLS:-/opt/loadctl-test}/kafka

kafka_java() { exec java -Xmx1g -Dorg.slf4j.simpleLogger.defaultLogLevel=off -cp "$kafka_jars/*" "$@"; }

# Starts a broker that keeps little on disk, and sets broker and broker_pid.
start_broker() {
  [ -d "$kafka_jars" ] || fail "there is no Kafka in $kafka_jars; .ci/install adds it"
  free_port
  local controller=127.0.0.1:$port
  free_port
  broker=127.0.0.1:$port
  cat >"$work/broker.properties" <<END
process.roles=broker,controller
node.id=1
controller.quorum.voters=1@$controller
controller.listener.names=CONTROLLER
listeners=PLAINTEXT://$broker,CONTROLLER://$controller
log.dirs=$work/topics
log.segment.bytes=268435456
log.retention.bytes=268435456
log.retention.check.interval.ms=1000
log.initial.task.delay.ms=0
log.segment.delete.delay.ms=0
END
  (kafka_java kafka.tools.StorageTool format --cluster-id=bG9hZGN0bC10ZXN0cy0wMQ --config="$work/broker.properties") >/dev/null
  kafka_java -Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info kafka.Kafka "$work/broker.properties" \
    >"$work/broker.log" 2>&1 &
  broker_pid=$!
  await grep -q 'Kafka Server started' "$work/broker.log"
}

# Records the peer's own figure for the records after its warm-up.
kafka_peer() {
  local rate
  rate=$(kafka_java org.apache.kafka.tools.ProducerPerformance --bootstrap-server "$broker" --topic bench \
    --record-size 256 --throughput -1 --num-records $((2 * kafka_records)) --warmup-records "$kafka_records" |
    awk '/steady state records sent/ { printf "%d", $6 }')
  [ -n "$rate" ] || fail "kafka-producer-perf-test gave no rate"
  record kafka.peer "$rate"
}

topic_size() { kcat -Q -b "$broker" -t bench:0:-1 | awk '{ print $NF }'; }

# kafka_ours NAME records what was acknowledged in a second, and checks that against the topic.
kafka_ours() {
  local before port=${broker#*:}/bench
  before=$(topic_size)
  : >"$work/marker"
  run_agent kafka max 600 --count "$kafka_records" --pattern seq --size 256 \
    --verify "file:$work/marker" --no-marker-check --drain 0s
  (($(topic_size) - before >= $(reported sent))) || fail "the topic has fewer records than were sent"
  record "$1" "$(reported rate)"
}

row_kafka() {
  need_agent
  start_broker
  kafka_peer
  rm "$work/figure.kafka.peer"
  kafka_ours kafka.warm-up
  for ((round = 0; round < rounds; round++)); do
    kafka_peer
    kafka_ours kafka.ours
  done
  { kill -KILL "$broker_pid" && wait "$broker_pid"; } 2>/dev/null || true
  show_rate kafka-producer-perf-test kafka.peer
  show_rate loadctl kafka.ours
  show "loadctl / kafka-producer-perf-test" "$(ratio kafka.ours kafka.peer)" x '>=' 1
}
