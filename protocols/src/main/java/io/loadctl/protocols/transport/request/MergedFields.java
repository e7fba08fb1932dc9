package io.loadctl.protocols.transport.request;

import io.loadctl.traffic.format.RecordFields;
import io.loadctl.traffic.format.RecordFields.Field;
import io.loadctl.traffic.pattern.ByPriority;
import io.loadctl.traffic.pattern.Step;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/** The fields of a record, for a protocol that makes no difference between resource and record. */
public final class MergedFields {
  public static final String HOST = "host";
  public static final String TAG = "tag";
  public static final String LEVEL = "level";

  private MergedFields() {}

  /**
   * Host, tag and level, and all that the stream adds, by name. The caller removes those for which
   * its protocol has a place of its own.
   */
  public static Map<String, Step> compile(RecordFields fields) {
    Map<String, Step> all = new LinkedHashMap<>();
    all.put(HOST, fields.host());
    all.put(TAG, fields.tag());
    all.put(LEVEL, fields.compile(LEVEL, ByPriority.LEVEL));
    Stream.concat(fields.resources().stream(), fields.attributes().stream())
        .forEach((Field field) -> all.put(field.name(), field.value()));
    return all;
  }
}
