package io.loadctl.coordinator.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.spec.InputNode;
import io.loadctl.traffic.spec.Redaction;
import io.loadctl.traffic.spec.Scenario;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.SpecKey;
import io.loadctl.traffic.watch.WatchTarget;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A scenario in JSON, or a part of one. It can name no file and read no variable of this host. */
record SpecBody(String where, JsonNode json) implements InputNode {
  static RunSpec read(ObjectNode body) {
    Scenario scenario = new Scenario(new SpecBody("", body), path -> path);
    return scenario.top().toSpec(scenario.streams(), Settings.Files.NONE);
  }

  /** The spec with only the keys of the body changed. Null or an empty list takes a key out. */
  static RunSpec patch(RunSpec spec, ObjectNode body) {
    List<String> unset =
        body.properties().stream()
            .filter(each -> each.getValue().isNull() || isEmptyContainer(each.getValue()))
            .map(Map.Entry::getKey)
            .toList();
    Scenario scenario = new Scenario(new SpecBody("", body.deepCopy().remove(unset)), path -> path);
    BadInputException.require(
        scenario.streams().containsKey(""),
        "streams",
        "a change holds for every stream; to change one, replace the whole schedule");
    unset.forEach(scenario.top()::unset);
    return Redaction.restore(scenario.top().patch(spec), spec);
  }

  private static boolean isEmptyContainer(JsonNode json) {
    return json.isContainerNode() && json.isEmpty();
  }

  /** A run that is started over HTTP is detached, so nobody would listen or sample for it. */
  static void refuseWhatNeedsAClient(RunSpec spec) {
    WatchTarget.refuseLocal(spec.getWatchList());
    Place.refuseClientOnly(spec.getVerifyList());
  }

  /** The dashboard finds the field of an error by its flag. */
  @Override
  public String where(SpecKey key) {
    return key.flag();
  }

  @Override
  public boolean isList() {
    return json.isArray();
  }

  @Override
  public boolean isMap() {
    return json.isObject();
  }

  @Override
  public String text() {
    if (!json.isValueNode() || json.isNull()) {
      throw new BadInputException(where, "expected text, a number, true or false");
    }
    boolean fraction = json.isFloatingPointNumber() && Double.isFinite(json.doubleValue());
    return fraction ? json.decimalValue().stripTrailingZeros().toPlainString() : json.asText();
  }

  @Override
  public List<InputNode> items() {
    return isList()
        ? IntStream.range(0, json.size())
            .<InputNode>mapToObj(i -> new SpecBody(where + ", item " + (i + 1), json.get(i)))
            .toList()
        : List.of(this);
  }

  @Override
  public List<Entry> entries() {
    if (!isMap()) {
      throw new BadInputException(where, "expected an object");
    }
    return json.properties().stream().map(each -> entry(each.getKey(), each.getValue())).toList();
  }

  private Entry entry(String key, JsonNode value) {
    String before = !where.isEmpty() ? where + ", " : key.equals("streams") ? "" : "--";
    return new Entry(new SpecBody(where, new TextNode(key)), new SpecBody(before + key, value));
  }
}
