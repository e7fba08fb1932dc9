package io.loadctl.traffic.pattern;

import io.loadctl.traffic.syslog.Priority;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;

/** Text that follows from the message's priority, such as its level's name. */
public record ByPriority(Function<Priority, String> text) implements Element {
  public static final Element FACILITY = new ByPriority(priority -> priority.facility().label());
  public static final Element LEVEL = new ByPriority(priority -> priority.level().label());

  @Override
  public Step compile(CompileContext context) {
    Set<String> occurring = new HashSet<>();
    for (int value : context.setting().priorities()) {
      occurring.add(text.apply(Priority.of(value)));
    }
    if (occurring.size() == 1) {
      return context.literal(occurring.iterator().next());
    }
    PackedStrings.Builder texts = new PackedStrings.Builder();
    for (int value = 0; value < Priority.COUNT; value++) {
      texts.add(context.escape().apply(text.apply(Priority.of(value))));
    }
    PackedStrings table = texts.build();
    return new Step(table.longest(), table.isPlain()) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        return table.copy(moment.priority(), out, at);
      }
    };
  }
}
