package io.loadctl.cli.observe;

import static io.loadctl.cli.terminal.Figures.count;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.loadctl.cli.terminal.Figures;
import io.loadctl.observer.Tallies;
import io.loadctl.observer.Tally;
import io.loadctl.observer.sink.Sink;
import io.loadctl.proto.Versions;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.Delivery;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** What a sink can say by itself. It has no ledger, so it knows gaps but not loss. */
public final class SinkSummary {
  private final Sink sink;
  private final Tallies tallies;
  private long shownMessages;
  private long shownNanos = System.nanoTime();

  public SinkSummary(Sink sink, Tallies tallies) {
    this.sink = sink;
    this.tallies = tallies;
  }

  /** A line on what has come since the last call, if anything has. */
  public Optional<String> progress() {
    long messages = tallies.messages();
    long now = System.nanoTime();
    double rate = (messages - shownMessages) * 1e9 / (now - shownNanos);
    shownMessages = messages;
    shownNanos = now;
    return rate == 0
        ? Optional.empty()
        : Optional.of(count(messages, "message") + "   " + Figures.rate(rate));
  }

  public String text() {
    List<String> lines = new ArrayList<>();
    lines.add(
        "received  "
            + count(tallies.messages(), "message")
            + "   "
            + Figures.bytes((double) tallies.bytes())
            + "   "
            + count(tallies.foreign())
            + " without a stamp");
    long drops = sink.drops().orElse(0);
    if (drops > 0) {
      lines.add("dropped   " + count(drops, "datagram") + ", at this sink's own socket");
    }
    sink.refusals().ifPresent(refusals -> lines.add("note      " + Figures.printable(refusals)));
    tallies
        .runs()
        .forEach(
            (stamp, tally) -> lines.add("run       " + stamp + "   " + describe(tally.alone())));
    return String.join("\n", lines);
  }

  private static String describe(Delivery run) {
    if (!run.hasReceived()) {
      return "too many gaps to keep track of";
    }
    String latency =
        run.hasLatencyMs()
            ? "   p50 "
                + Figures.millis(run.getLatencyMs().getP50())
                + "   p99 "
                + Figures.millis(run.getLatencyMs().getP99())
            : "";
    return "%s received, %s in gaps, %s, %s reordered, %s corrupt%s"
        .formatted(
            count(run.getReceived()),
            count(run.getUnconfirmed()),
            count(run.getDuplicates(), "duplicate"),
            count(run.getReordered()),
            count(run.getCorrupt()),
            latency);
  }

  public String json() throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = new JsonFactory().createGenerator(text).useDefaultPrettyPrinter()) {
      out.writeStartObject();
      out.writeNumberField("format_version", Versions.REPORT_FORMAT);
      out.writeNumberField("messages", tallies.messages());
      out.writeNumberField("bytes", tallies.bytes());
      out.writeNumberField("foreign", tallies.foreign());
      OptionalLong drops = sink.drops();
      if (drops.isPresent()) {
        out.writeNumberField("observer_drops", drops.getAsLong());
      }
      out.writeObjectFieldStart("runs");
      for (Map.Entry<String, Tally> run : tallies.runs().entrySet()) {
        out.writeFieldName(run.getKey());
        ProtoJson.write(run.getValue().alone(), out);
      }
      out.writeEndObject();
      out.writeEndObject();
    }
    return text.toString();
  }
}
