package io.loadctl.agent.holder;

import io.loadctl.proto.v1.Deck;
import io.loadctl.proto.v1.RemainderStep;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.Problems;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.output.StderrCopy;
import io.loadctl.traffic.format.Framing;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.message.MarkerChoice;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The part of getting ready that may block: compiling content and finding targets. */
final class RunPreparation {
  private final HolderContext context;
  private final Environment environment;
  private final RunSpec spec;
  private final String runId;
  private final int holder;
  private final List<SendLoopConfig> configs = new ArrayList<>();
  private final List<Transport> transports = new ArrayList<>();
  private int senders;

  RunPreparation(HolderContext context, RunSpec spec, String runId, int holder) {
    this.context = context;
    environment = context.environment();
    this.spec = spec;
    this.runId = runId;
    this.holder = holder;
  }

  /**
   * Lays out the send loops, in the order of their senders. A failure's message is for the report.
   */
  List<SendLoopConfig> run() throws IOException {
    Origin origin =
        new Origin(
            runId,
            holder,
            context.agentName(),
            Origin.localHostName(),
            ProcessHandle.current().pid(),
            ZoneId.systemDefault());
    for (int stream = 0; stream < spec.getStreamsCount(); stream++) {
      MessageSource source = MessageSource.compile(spec, stream, origin, context.files());
      WireSpec wire = spec.getStreams(stream).getWire();
      if (wire.getCopyToStderr()) {
        context.allowed().checkOutput();
      }
      for (int target = 0; target < wire.getTargetsCount(); target++) {
        layOut(stream, target, source);
      }
    }
    return configs;
  }

  /** Once no connection is left. */
  void closeTransports() {
    transports.forEach(Transport::close);
  }

  private void layOut(int number, int targetNumber, MessageSource source) throws IOException {
    StreamSpec stream = spec.getStreams(number);
    WireSpec wire = stream.getWire();
    Target target = Target.parse(wire.getTargets(targetNumber));
    Transport transport = open(target, stream, source.framing(target));
    int connections = Math.max(1, wire.getConnections());
    int threads = SenderThreads.senders(spec.getThreads());
    List<SenderThread> senderThreads =
        environment
            .threads()
            .senderThreads(Math.min(connections, threads), threads, environment.monotonicNanos());
    for (int thread = 0; thread < senderThreads.size(); thread++) {
      int from = cut(connections, thread, senderThreads.size());
      int until = cut(connections, thread + 1, senderThreads.size());
      int idle =
          cut(wire.getIdleConnections(), thread + 1, senderThreads.size())
              - cut(wire.getIdleConnections(), thread, senderThreads.size());
      configs.add(
          new SendLoopConfig(
              senderThreads.get(thread),
              spec,
              holder,
              number,
              target.toString(),
              transport,
              source.writer(target, transport.envelope()),
              thread == 0 && spec.getVerifyCount() > 0 ? MarkerChoice.of(source, target) : null,
              cards(wire.getTargetsCount(), targetNumber, connections, from, until),
              senders + from,
              from,
              until - from,
              idle));
    }
    senders += connections;
  }

  /** Each connection is a card. The targets alternate, from another one for each holder. */
  private RemainderStep cards(int targets, int target, int connections, int from, int until) {
    Deck deck = Deck.newBuilder().setRows(1).setColumns(targets * connections).build();
    int first = (target + holder) % targets;
    return RemainderStep.newBuilder()
        .setDeck(deck)
        .addAllCards(IntStream.range(from, until).mapToObj(i -> i * targets + first).toList())
        .build();
  }

  private Transport open(Target target, StreamSpec stream, Framing framing) throws IOException {
    try {
      Transport transport =
          environment
              .transports()
              .open(
                  new TransportContext(
                      target,
                      stream,
                      holder,
                      context.files(),
                      context.allowed(),
                      environment.threads().background(),
                      runId,
                      spec));
      transports.add(transport);
      return stream.getWire().getCopyToStderr() ? new StderrCopy(transport, framing) : transport;
    } catch (IOException | BadInputException e) {
      throw new IOException(
          "cannot reach "
              + target
              + ": "
              + (e.getMessage() == null ? Problems.of(e) : e.getMessage()),
          e);
    }
  }

  private static int cut(int whole, int part, int parts) {
    return (int) ((long) whole * part / parts);
  }
}
