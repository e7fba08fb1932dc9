package io.loadctl.traffic.pattern;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Makes a copy of the class {@link UnrolledChain} for each sequence of kinds of step. Any thread
 * may call it.
 *
 * <p>Java's compiler inlines a call only if it has always reached the same class. A loop over steps
 * reaches all of them. In the copy for {@code (ipv4, " ", seq)} the first call reaches only ipv4's
 * step and the second only seq's, so the pattern becomes straight machine code. All agents and runs
 * of a process share the copies, and so compile each once.
 */
final class ChainClasses {
  /** Bounds the memory for classes. Further sequences share the original, which is only slower. */
  private static final int MAX_COPIES = 256;

  private static final Map<List<Class<?>>, Class<?>> COPIES = new HashMap<>();

  private ChainClasses() {}

  /** A step that writes each of the steps, and after each its text. */
  static Step unroll(List<Step> steps, List<Literal> following) {
    Step rest = Literal.EMPTY;
    for (int part = (steps.size() - 1) / UnrolledChain.WIDTH; part >= 0; part--) {
      int from = part * UnrolledChain.WIDTH;
      int to = Math.min(steps.size(), from + UnrolledChain.WIDTH);
      rest = create(steps.subList(from, to), following.subList(from, to), rest);
    }
    return rest;
  }

  private static Step create(List<Step> steps, List<Literal> following, Step rest) {
    List<Class<?>> kinds = new ArrayList<>();
    for (Step step : steps) {
      kinds.add(step.getClass());
    }
    kinds.add(rest.getClass());
    try {
      Constructor<?> constructor =
          copyFor(kinds).getDeclaredConstructor(List.class, List.class, Step.class);
      return (Step) constructor.newInstance(steps, following, rest);
    } catch (IOException | ReflectiveOperationException e) {
      // The class file is gone, as when loadctl was upgraded under a running agent.
      return new UnrolledChain(steps, following, rest);
    }
  }

  private static synchronized Class<?> copyFor(List<Class<?>> kinds)
      throws IOException, IllegalAccessException {
    Class<?> copy = COPIES.get(kinds);
    if (copy == null && COPIES.size() < MAX_COPIES) {
      copy = MethodHandles.lookup().defineHiddenClass(classFile(), true).lookupClass();
      COPIES.put(kinds, copy);
    }
    return Objects.requireNonNullElse(copy, UnrolledChain.class);
  }

  private static byte[] classFile() throws IOException {
    try (InputStream in = UnrolledChain.class.getResourceAsStream("UnrolledChain.class")) {
      if (in == null) {
        throw new IOException("UnrolledChain.class is missing");
      }
      return in.readAllBytes();
    }
  }
}
