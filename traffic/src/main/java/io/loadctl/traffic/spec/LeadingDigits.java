package io.loadctl.traffic.spec;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.Contents;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Target;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * Refuses raw lines over TCP that begin with a digit, until the user chooses a framing. A syslog
 * server reads the digits as an octet count (RFC 6587), and any other server reads them as text.
 */
final class LeadingDigits {
  private static final int SAMPLED_MESSAGES = 1024;
  private static final int SAMPLED_BYTES = 4 << 20;

  private LeadingDigits() {}

  static void check(RunSpec run, int index, FileSource files) {
    ContentSpec content = run.getStreams(index).getContent();
    Optional<Target> tcp =
        WireResolver.targets(run.getStreams(index).getWire()).stream()
            .filter(target -> target.protocol().has(Protocol.Trait.OCTET_COUNTS))
            .findFirst();
    if (tcp.isEmpty()
        || run.getBuiltinSink()
        || !content.getFraming().isEmpty()
        || !content.getFormat().equals(Format.RAW.label())) {
      return;
    }
    boolean found =
        Contents.replay(content, files)
            .map(replay -> replay.statistics().withDigitFirst() > 0)
            .orElseGet(
                () ->
                    isInSample(
                        MessageSource.compile(run, index, Origin.example(), files)
                            .writer(tcp.get())));
    BadInputException.require(
        !found,
        "--framing",
        "some messages begin with a digit, which rsyslog and other syslog servers read as an octet count, so that they"
            + " join or cut messages; give --framing octet for such a server, or --framing lf for one that reads lines");
  }

  private static boolean isInSample(MessageWriter writer) {
    ByteBuffer message = ByteBuffer.allocate(writer.maxBytes());
    long bytes = 0;
    for (int sample = 0; sample < SAMPLED_MESSAGES && bytes < SAMPLED_BYTES; sample++) {
      writer.write(sample, 0, 0, sample, message.clear());
      bytes += message.position();
      if (Character.isDigit(message.get(0))) {
        return true;
      }
    }
    return false;
  }
}
