package io.loadctl.traffic.format;

import io.loadctl.traffic.pattern.Chain;
import io.loadctl.traffic.pattern.CompileContext;
import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.pattern.Text;
import io.loadctl.traffic.pattern.Timestamp;
import io.loadctl.traffic.syslog.TimeFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Builds the steps that come before a message's text. */
public final class HeaderSteps {
  private final Fields fields;
  private final List<Step> steps = new ArrayList<>();

  public HeaderSteps(Fields fields) {
    this.fields = fields;
  }

  Element host() {
    return fields.hostOrMachine();
  }

  public HeaderSteps text(String text) {
    steps.add(Literal.of(text));
    return this;
  }

  HeaderSteps time(TimeFormat format) {
    return value("time", new Timestamp(format, null), Escape.NONE);
  }

  /** The name decides the element's draws, so a field has the same values in every format. */
  public HeaderSteps value(String name, Element element, Escape escape) {
    steps.add(element.compile(CompileContext.of(fields.setting(), name, escape)));
    return this;
  }

  /** A field of a syslog header: never empty, never too long, and without spaces. */
  HeaderSteps token(String name, @Nullable Element element, int maxBytes) {
    Element given = Objects.requireNonNullElse(element, new Text(""));
    steps.add(
        HeaderField.of(
            given.compile(CompileContext.of(fields.setting(), name, Escape.TOKEN)), maxBytes));
    return this;
  }

  Layout before(Escape text) {
    return around(text, "", false);
  }

  public Layout around(Escape text, String tail, boolean countsText) {
    return new Layout(Chain.of(steps), text, tail, countsText);
  }
}
