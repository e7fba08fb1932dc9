package io.loadctl.traffic.delivery;

import io.loadctl.proto.v1.RunSpecOrBuilder;
import io.loadctl.traffic.delivery.PlaceTraits.RunsIn;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Target;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Where delivery is observed: one entry of {@code --verify}. */
public sealed interface Place {
  /** The entry that names the sinks which have joined the coordinator. */
  String FLEET = "fleet";

  /** The entry of a run that is stamped, and that nobody observes while it lasts. */
  String LATER = "later";

  /** Whether a run has a place that is looked at while it lasts. */
  static boolean isObserved(RunSpecOrBuilder spec) {
    return spec.getVerifyList().stream().anyMatch(entry -> !entry.strip().equalsIgnoreCase(LATER));
  }

  /** Takes an entry with or without its name. */
  static Place parse(String text) {
    return PlaceParser.parse(NamedPlace.parse(text).where());
  }

  /** For a run that has no client to observe it. */
  static void refuseClientOnly(List<String> entries) {
    for (String entry : entries) {
      if (BadInputException.at("--verify", () -> parse(entry)).inClientOnly()) {
        throw new BadInputException(
            "--verify",
            entry
                + " is observed inside the client, which a detached or scheduled run outlives;"
                + " join a sink (loadctl sink --listen URL --coordinator HOST:PORT) and use --verify fleet,"
                + " or give a file's absolute path for a sink with --allow-read to follow");
      }
    }
  }

  /** Unless a kind says otherwise, it is observed in the client as messages arrive. */
  default PlaceTraits traits() {
    return PlaceTraits.ofArrivals("listener", RunsIn.CLIENT, PlaceTraits.CHECK_FORWARDING);
  }

  /** Whether only the client that started the run can look there. */
  default boolean inClientOnly() {
    return traits().runsIn() == RunsIn.CLIENT;
  }

  /** The sinks that have joined the coordinator. */
  record Fleet() implements Place {
    @Override
    public PlaceTraits traits() {
      return PlaceTraits.ofArrivals(FLEET, RunsIn.SINKS, PlaceTraits.CHECK_FORWARDING);
    }
  }

  /** No place yet: {@code loadctl verify} names them after the run. */
  record Later() implements Place {
    @Override
    public PlaceTraits traits() {
      return PlaceTraits.ofArrivals(LATER, RunsIn.SINKS, "");
    }
  }

  /** Files that the receiver writes. A relative path has a meaning only in the client. */
  record File(Path path) implements Place {
    public static final String KIND = "file";

    @Override
    public PlaceTraits traits() {
      return PlaceTraits.ofArrivals(
          KIND,
          path.isAbsolute() ? RunsIn.CLIENT_OR_SINKS : RunsIn.CLIENT,
          "check that the target writes its messages there; if it buffers its output, as"
              + " rsyslog does with flushOnTXEnd=\"off\", add --no-marker-check");
    }
  }

  /**
   * An address to listen on. Port 0 is any free one.
   *
   * @param tlsFiles paths by the names {@code cert}, {@code key} and {@code ca}
   */
  record Listener(Target address, Map<String, String> tlsFiles) implements Place {}

  /** A server that keeps messages. Its kind has accepted the entry. */
  record Stored(StoreKind kind, String entry) implements Place {
    @Override
    public PlaceTraits traits() {
      return kind.storeFacts().traits();
    }
  }
}
