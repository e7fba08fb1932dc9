package io.loadctl.traffic.delivery;

import io.loadctl.traffic.delivery.PlaceTraits.RunsIn;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Target;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Where delivery is observed: one entry of {@code --verify}. */
public sealed interface Place {
  /** The entry that names the sinks which have joined the coordinator. */
  String FLEET = "fleet";

  static Place parse(String text) {
    return PlaceParser.parse(text);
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

  /**
   * Indices of an Elasticsearch or OpenSearch server.
   *
   * @param server its URL, which ends with a slash
   * @param index names and wildcards, with commas between, in which {@code {date}} stands for
   *     today; empty for all
   */
  record Search(URI server, String index) implements Place {
    public static final String KIND = "index";

    public int port() {
      if (server.getPort() >= 0) {
        return server.getPort();
      }
      return server.getScheme().equalsIgnoreCase("https") ? 443 : 80;
    }

    @Override
    public PlaceTraits traits() {
      return PlaceTraits.ofStore(
          KIND, "check the index's name, and that --search-field names the field with the text");
    }
  }

  /**
   * A Loki server.
   *
   * @param server its URL without the API's own path; it has a port, and ends with a slash
   */
  record Loki(URI server) implements Place {
    public static final String KIND = "loki";

    @Override
    public PlaceTraits traits() {
      return PlaceTraits.ofStore(
          KIND,
          "check that --search-query selects the pipeline's streams, and the tenant"
              + " (--search-header X-Scope-OrgID=NAME)");
    }
  }

  /**
   * A VictoriaLogs server.
   *
   * @param server as for {@link Loki}
   */
  record VictoriaLogs(URI server) implements Place {
    public static final String KIND = "victorialogs";

    @Override
    public PlaceTraits traits() {
      return PlaceTraits.ofStore(
          KIND,
          "check --search-query, that --search-field names the field with the text, and that"
              + " the messages' times are within the server's retention");
    }
  }

  /** A Kafka topic. Its partitions keep no order between them. */
  record Topic(Target address) implements Place {
    public static final String KIND = "kafka";

    @Override
    public PlaceTraits traits() {
      return new PlaceTraits(
          KIND,
          RunsIn.CLIENT_OR_SINKS,
          /* single= */ true,
          /* hasArrivalTimes= */ true,
          /* countsLive= */ true,
          /* keepsOrder= */ false,
          "check that the pipeline writes to that topic");
    }
  }
}
