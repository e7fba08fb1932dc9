package io.loadctl.traffic.pattern;

import java.util.ArrayList;
import java.util.List;

/** {@code (a, b, c)}: elements with nothing between them. */
record Sequence(List<Element> elements) implements Element {
  @Override
  public Step compile(CompileContext context) {
    List<Step> steps = new ArrayList<>();
    for (Element element : elements) {
      steps.add(element.compile(context.child(steps.size())));
    }
    return Chain.of(steps);
  }

  @Override
  public Element withoutFinalNewline() {
    List<Element> trimmed = new ArrayList<>(elements);
    int last = trimmed.size() - 1;
    trimmed.set(last, trimmed.get(last).withoutFinalNewline());
    return new Sequence(trimmed);
  }
}
