package io.loadctl.traffic.watch;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Target;
import io.loadctl.traffic.targets.UrlSecrets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** An entry of {@code --watch}. */
public sealed interface WatchTarget {
  /** The series of a process or cgroup. Their label {@link #LABEL} has the entry. */
  String CPU = "cpu";

  String MEMORY = "memory";
  String LABEL = "what";

  /** The series of a folder, with the same label. */
  String DISK = "disk";

  /** Only the command that started the run can sample it, on its own host. */
  default boolean isLocal() {
    return true;
  }

  static WatchTarget parse(String entry) {
    int colon = entry.indexOf(':');
    String rest = entry.substring(colon + 1);
    if (entry.length() > 2000 || entry.chars().anyMatch(Character::isISOControl)) {
      throw new BadInputException("an entry is one line of at most 2,000 characters");
    }
    return switch (entry.substring(0, Math.max(0, colon)).toLowerCase(Locale.ROOT)) {
      case "pid" -> {
        if (!rest.matches("[1-9]\\d{0,8}")) {
          throw new BadInputException(
              "\"" + rest + "\" is not a process id; write it like pid:812");
        }
        yield new Pid(Integer.parseInt(rest));
      }
      case "process" -> new ProcessName(shortText(rest, "process:rsyslogd"));
      case "cgroup" -> new Cgroup(shortText(rest, "cgroup:system.slice/rsyslog.service"));
      case "disk" -> new Disk(shortText(rest, "disk:/var/lib/store"));
      case "http", "https" -> Prometheus.parse(entry);
      default ->
          throw new BadInputException(
              "\"%s\" is not pid:N, process:NAME, cgroup:PATH, disk:PATH or a Prometheus URL with #series"
                  .formatted(entry));
    };
  }

  static boolean isDisk(String entry) {
    return entry.toLowerCase(Locale.ROOT).startsWith("disk:");
  }

  /** Refuses a run that has no client, and would need one to watch it. */
  static void refuseLocal(List<String> entries) {
    for (String entry : entries) {
      if (BadInputException.at("--watch", () -> parse(entry)).isLocal()) {
        throw new BadInputException(
            "--watch",
            entry
                + " is sampled by the command that starts the run, which a detached or scheduled run outlives; use a Prometheus address that a joined sink may read");
      }
    }
  }

  /** The entry becomes a label, whose length has a limit. */
  private static String shortText(String text, String example) {
    if (text.isBlank() || text.length() > 170) {
      throw new BadInputException("give 1 to 170 characters after the colon, like " + example);
    }
    return text;
  }

  record Pid(int pid) implements WatchTarget {}

  /** Every process of this name, also those that start later. */
  record ProcessName(String name) implements WatchTarget {}

  record Cgroup(String path) implements WatchTarget {}

  /** The space that a folder takes. */
  record Disk(String path) implements WatchTarget {
    /** How long the size must stay the same to count as settled. */
    public static final Duration QUIET_TIME = Duration.ofSeconds(10);
  }

  record Prometheus(Target address, List<SeriesName> wanted) implements WatchTarget {
    private static Prometheus parse(String entry) {
      int hash = entry.indexOf('#');
      Target address = Target.parse(hash < 0 ? entry : entry.substring(0, hash));
      UrlSecrets.check(address);
      if (hash < 0) {
        throw new BadInputException(
            "name the series after #, like " + address + "#queue_size,dropped_total");
      }
      List<SeriesName> wanted = new ArrayList<>();
      String rest = entry.substring(hash);
      while (!rest.isEmpty()) {
        SeriesName.Parsed next =
            SeriesName.parsePrefix(rest.substring(1).strip())
                .filter(parsed -> parsed.rest().isEmpty() || parsed.rest().startsWith(","))
                .orElseThrow(
                    () ->
                        new BadInputException(
                            "write the series after # like queue_size,dropped_total{action=\"fwd\"}"));
        wanted.add(next.series());
        rest = next.rest();
      }
      return new Prometheus(address, List.copyOf(wanted));
    }

    @Override
    public boolean isLocal() {
      return false;
    }
  }
}
