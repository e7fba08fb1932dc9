package io.loadctl.traffic.format;

import io.loadctl.traffic.pattern.CompileContext;
import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a header may say. Each format takes the fields that it has a place for.
 *
 * @param host null for the agent's machine
 * @param runId empty to leave it out
 * @param stamp writes the stamp, or keeps its place, for {@code --stamp-in field}; otherwise null
 */
public record Fields(
    CompileContext.Setting setting,
    @Nullable Element host,
    Element tag,
    @Nullable Element pid,
    @Nullable Element msgid,
    List<Parameter> parameters,
    String runId,
    List<Attribute> resources,
    List<Attribute> attributes,
    @Nullable Element stamp) {
  /** 32473 is the enterprise number that RFC 5612 keeps for examples. */
  public static final String RUN_SD_ID = "loadctl@32473";

  /** The member of a JSON object that holds the run's id. */
  public static final String RUN_MEMBER = "loadctl_run";

  /** The member, or the protocol's attribute, that holds a stamp. */
  public static final String STAMP_MEMBER = "loadctl";

  public Fields(
      CompileContext.Setting setting,
      @Nullable Element host,
      Element tag,
      @Nullable Element pid,
      @Nullable Element msgid,
      List<Parameter> parameters,
      String runId) {
    this(setting, host, tag, pid, msgid, parameters, runId, List.of(), List.of(), null);
  }

  Element hostOrMachine() {
    return host == null ? new Text(setting.machine()) : host;
  }

  /** What is left for a message whose {@link Envelope} carries the rest. */
  public Fields insideEnvelope() {
    return new Fields(setting, host, tag, pid, msgid, parameters, runId);
  }

  /** One parameter of structured data. */
  public record Parameter(String id, String name, Element value) {
    public String key() {
      return id + "." + name;
    }
  }
}
