package io.loadctl.protocols.cri;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.stamp.SenderNumbers;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;

/**
 * Names one holder's pods as a kubelet does: {@code NAMESPACE_POD_UID/CONTAINER/0.log}. A pod's
 * name has the stream, the run, the holder, its place and its generation, so no two writers ever
 * meet.
 */
record PodNames(String runId, int holder, String stream) {
  static final String CONTAINER = "app";
  static final String LOG = "0.log";

  private static final String NAMESPACE = "loadctl";
  private static final int LONGEST_LABEL = 24;

  /**
   * The log that a sender of this holder wrote, or empty if its target is of another kind. Where
   * pods are replaced, it is a wildcard for all of that sender's pods.
   */
  static Optional<String> logOf(RunSpec spec, String runId, int holder, int sender) {
    int place = sender;
    for (StreamSpec stream : spec.getStreamsList()) {
      int senders = SenderNumbers.count(stream);
      if (place < senders) {
        PodNames names = new PodNames(runId, holder, stream.getName());
        int pod = place;
        return CriOptions.of(stream.getWire()).map(options -> names.log(options, pod));
      }
      place -= senders;
    }
    return Optional.empty();
  }

  String folder(int place, long generation) {
    String pod = prefix(place) + generation;
    return pod + "_" + UUID.nameUUIDFromBytes((stream + "/" + pod).getBytes(UTF_8));
  }

  private String log(CriOptions options, int place) {
    String pod = options.churn().isZero() ? folder(place, 0) : prefix(place) + "*";
    return String.join("/", options.folder().replaceFirst("/+$", ""), pod, CONTAINER, LOG);
  }

  private String prefix(int place) {
    return NAMESPACE
        + "_"
        + label(stream, "load")
        + "-"
        + label(runId, "run")
        + "-"
        + holder
        + "-"
        + place
        + "-";
  }

  /** As Kubernetes wants a name, which also keeps it from being a path. */
  private static String label(String text, String ifEmpty) {
    String plain = text.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-");
    String label =
        plain.substring(0, Math.min(plain.length(), LONGEST_LABEL)).replaceAll("^-|-$", "");
    return label.isEmpty() ? ifEmpty : label;
  }
}
