package io.loadctl.coordinator.delivery;

import com.google.protobuf.ByteString;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.report.Wording;
import io.loadctl.coordinator.run.Holders;
import io.loadctl.coordinator.run.Observation;
import io.loadctl.coordinator.run.Observation.Holder;
import io.loadctl.coordinator.run.Observation.Progress;
import io.loadctl.coordinator.run.Observation.Stage;
import io.loadctl.coordinator.verdict.Verdict;
import io.loadctl.proto.Versions;
import io.loadctl.proto.v1.ArrivalCounts;
import io.loadctl.proto.v1.ArrivalInterval;
import io.loadctl.proto.v1.IntervalSightings;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.ObserverMessage;
import io.loadctl.proto.v1.ObserverOrders;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SenderDueTimes;
import io.loadctl.proto.v1.SenderLedger;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.proto.v1.Sightings;
import io.loadctl.proto.v1.StreamRow;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.traffic.delivery.Latencies;
import io.loadctl.traffic.delivery.Sequences;
import io.loadctl.traffic.syslog.Priority;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.HdrHistogram.Histogram;

/**
 * A run of one agent through pipelines that a test describes, observed and judged in no real time.
 * Each stream has one connection. Times are seconds since the start.
 */
final class ModelPipeline {
  /** The arrival time of a message that is lost. */
  static final double NEVER = Double.NaN;

  private static final long START = 1_700_000_000_000_000_000L;

  final RunSpec.Builder spec = RunSpec.newBuilder().setDrainS(8);
  final RunReport.Builder report = RunReport.newBuilder().setState("completed").setTimelineStepS(1);
  final SenderLedger.Builder ledger = SenderLedger.newBuilder();
  UnaryOperator<SightingTotals.Builder> amend = totals -> totals;
  private final List<Message> messages = new ArrayList<>();
  private final List<ToDoubleFunction<Message>> pipelines = new ArrayList<>();
  private long now = START;

  /** One message of the load. */
  record Message(int stream, long sequence, double due, int priority) {
    String level() {
      return Priority.of(priority).level().label();
    }
  }

  /** Adds a stream of 100 messages a second, which takes these PRI values in turn. */
  ModelPipeline stream(String name, int seconds, int... priorities) {
    return stream(name, seconds * 100, sequence -> sequence / 100, priorities);
  }

  ModelPipeline stream(String name, int count, DoubleUnaryOperator due, int... priorities) {
    spec.addStreamsBuilder().setName(name).getWireBuilder().addTargets("tcp://127.0.0.1:9");
    int stream = spec.getStreamsCount() - 1;
    StreamRow.Builder row = report.addStreamsBuilder().setName(name);
    row.getTotalsBuilder().setPlanned(count).setSent(count);
    for (int i = 0; i < count; i++) {
      Message message =
          new Message(stream, i, due.applyAsDouble(i), priorities[i % priorities.length]);
      messages.add(message);
      String priority = Priority.of(message.priority()).toString();
      row.putPriorities(priority, row.getPrioritiesOrDefault(priority, 0) + 1);
      report.putPriorities(priority, report.getPrioritiesOrDefault(priority, 0) + 1);
      while (report.getTimelineCount() <= (int) message.due()) {
        report.addTimeline(TimelineRow.newBuilder().setT(report.getTimelineCount()));
      }
      TimelineRow.Builder second = report.getTimelineBuilder((int) message.due());
      second.setPlanned(second.getPlanned() + 1).setSent(second.getSent() + 1);
    }
    ledger.addSettled(count);
    SenderDueTimes.Builder corners = ledger.addDueTimesBuilder();
    for (int i = 0; i < count; i++) {
      corners.addSequences(i).addDueMicros(Math.round(due.applyAsDouble(i) * 1e6));
    }
    report.getTotalsBuilder().setPlanned(messages.size()).setSent(messages.size());
    report.setDurationS(report.getTimelineCount()).setPlannedDurationS(report.getTimelineCount());
    return this;
  }

  /** Adds a place, and says when each message comes out there. */
  ModelPipeline place(String entry, ToDoubleFunction<Message> arrival) {
    spec.addVerify(entry);
    pipelines.add(arrival);
    return this;
  }

  ModelPipeline sink(ToDoubleFunction<Message> arrival) {
    return place("tcp://127.0.0.1:5140", arrival);
  }

  RunReport run(String... thresholds) {
    spec.addAllThresholds(List.of(thresholds));
    ObserverRegistry observerRegistry = new ObserverRegistry(() -> now);
    Observation run = observerRegistry.open("run", spec.build(), ByteString.EMPTY, () -> {});
    StreamObserver<ObserverMessage> observer = observerRegistry.accept(new IgnoredOrders());
    ObserverHello.Builder hello = ObserverHello.newBuilder().setProtocolVersion(Versions.VERSION);
    observer.onNext(ObserverMessage.newBuilder().setHello(hello.setRunId("run")).build());
    for (int place = 0; place < pipelines.size(); place++) {
      observer.onNext(ObserverMessage.newBuilder().setSightings(sightings(place)).build());
    }
    now = nanos(report.getDurationS());
    while (!run.step(progress()).proceed()) {
      now += 100_000_000;
    }
    run.describe(report.setSpec(spec), progress(), true);
    report
        .addAllThresholds(Verdict.judge(report.build()))
        .setPassed(Verdict.passes(report.build()));
    return report.setVerdict(Wording.verdict(report.build())).build();
  }

  private Progress progress() {
    Holder agent = Holders.only(ledger.build(), true);
    return new Progress(Stage.DRAINING, now, OptionalLong.of(START), false, List.of(agent));
  }

  private Sightings.Builder sightings(int place) {
    Sightings.Builder told = Sightings.newBuilder().setRunId("run").setPlace(spec.getVerify(place));
    ToDoubleFunction<Message> pipeline = pipelines.get(place);
    List<Message> seen =
        messages.stream().filter(each -> !Double.isNaN(pipeline.applyAsDouble(each))).toList();
    Map<Long, ArrivalInterval.Builder> byArrival = new TreeMap<>();
    Map<Long, IntervalSightings.Builder> byDue = new TreeMap<>();
    Map<Integer, ArrivalCounts.Builder> byClass = new TreeMap<>();
    Histogram latency = new Histogram(3);
    for (Message message : seen) {
      double arrival = pipeline.applyAsDouble(message);
      long at = nanos(arrival);
      ArrivalInterval.Builder quarter =
          byArrival.computeIfAbsent(
              nanos(Math.floor(arrival * 4) / 4),
              from ->
                  told.addArrivalsBuilder()
                      .setFromNanos(from)
                      .setUntilNanos(from + 250_000_000)
                      .setFirstNanos(at));
      quarter.setDistinct(quarter.getDistinct() + 1);
      quarter.setFirstNanos(Math.min(at, quarter.getFirstNanos()));
      quarter.setLastNanos(Math.max(at, quarter.getLastNanos()));
      IntervalSightings.Builder second =
          byDue.computeIfAbsent(
              nanos(Math.floor(message.due())),
              from -> told.addIntervalsBuilder().setFromNanos(from).setSeconds(1));
      second.setReceived(second.getReceived() + 1);
      ArrivalCounts.Builder counts =
          byClass.computeIfAbsent(
              message.stream() * Priority.COUNT + message.priority(),
              key ->
                  ArrivalCounts.newBuilder()
                      .setStream(message.stream())
                      .setPriority(message.priority()));
      counts.setDistinct(counts.getDistinct() + 1);
      latency.recordValue(Math.round((arrival - message.due()) * 1e6));
    }
    for (int stream = 0; stream < spec.getStreamsCount(); stream++) {
      addSender(told, stream, seen);
    }
    SightingTotals.Builder totals = SightingTotals.newBuilder().setArrivals(seen.size());
    byClass.values().forEach(totals::addClasses);
    totals.setCorrupt(0).setCountsInDetail(true).setClosed(true);
    return told.setTotals(amend.apply(totals.setLatencyMicros(Latencies.encode(latency))));
  }

  private static void addSender(Sightings.Builder told, int stream, List<Message> seen) {
    List<Message> own = seen.stream().filter(message -> message.stream() == stream).toList();
    if (!own.isEmpty()) {
      Sequences sequences = new Sequences();
      Message last = own.get(own.size() - 1);
      var sender = told.addSendersBuilder().setSender(stream);
      for (Message message : own) {
        sequences.add(message.sequence(), message.sequence() + 1);
        if (message.sequence() % 50 == 0) {
          sender.putDueNanos(message.sequence(), nanos(message.due()));
        }
      }
      sender.addAllPages(sequences.pages());
      sender.setHighest(last.sequence()).setHighestDueNanos(nanos(last.due()));
    }
  }

  private static long nanos(double seconds) {
    return START + Math.round(seconds * 1e9);
  }

  private static final class IgnoredOrders implements StreamObserver<ObserverOrders> {
    @Override
    public void onNext(ObserverOrders orders) {}

    @Override
    public void onError(Throwable refusal) {
      throw new AssertionError(refusal);
    }

    @Override
    public void onCompleted() {}
  }
}
