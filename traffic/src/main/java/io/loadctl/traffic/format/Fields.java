package io.loadctl.traffic.format;

import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Scope;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a header may say. Each format takes the fields that it has a place for.
 *
 * @param host null for the agent's machine
 * @param runId empty to leave it out
 */
public record Fields(
    Scope.Setting setting,
    @Nullable Element host,
    Element tag,
    @Nullable Element pid,
    @Nullable Element msgid,
    List<Parameter> parameters,
    String runId) {
  /** 32473 is the enterprise number that RFC 5612 keeps for examples. */
  public static final String RUN_SD_ID = "loadctl@32473";

  /** The member of a JSON object that holds the run's id. */
  public static final String RUN_MEMBER = "loadctl_run";

  /** One parameter of structured data. */
  public record Parameter(String id, String name, Element value) {
    String key() {
      return id + "." + name;
    }
  }
}
