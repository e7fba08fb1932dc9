package io.loadctl.traffic.pattern;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Steps one after another. Nested chains are flattened and neighbouring literals are fused. A chain
 * that is used often is unrolled by {@link ChainClasses}.
 */
public final class Chain extends Step {
  /** A command that sends a few messages should not pay for making classes. */
  private static final int WRITES_BEFORE_UNROLLING = 200;

  private final Literal start;
  private final Step[] steps;
  private final Literal[] following;
  private @Nullable Step unrolled;
  private int writes;

  private Chain(long maxBytes, boolean plain, List<Literal> literals, List<Step> steps) {
    super(maxBytes, plain);
    this.start = literals.get(0);
    this.steps = steps.toArray(new Step[0]);
    this.following = literals.subList(1, literals.size()).toArray(new Literal[0]);
  }

  public static Step of(List<Step> parts) {
    List<Literal> literals = new ArrayList<>();
    List<Step> steps = new ArrayList<>();
    ByteArrayOutputStream pending = new ByteArrayOutputStream();
    long maxBytes = 0;
    boolean plain = true;
    for (Step part : flatten(parts)) {
      maxBytes += part.maxBytes();
      plain &= part.isPlain();
      if (part instanceof Literal literal) {
        pending.writeBytes(literal.bytes());
      } else {
        literals.add(new Literal(pending.toByteArray()));
        pending.reset();
        steps.add(part);
      }
    }
    literals.add(new Literal(pending.toByteArray()));
    if (steps.isEmpty()) {
      return literals.get(0);
    }
    boolean bare = steps.size() == 1 && steps.get(0).maxBytes() == maxBytes;
    return bare ? steps.get(0) : new Chain(maxBytes, plain, literals, steps);
  }

  @Override
  public int write(byte[] out, int at, long turn, Moment moment) {
    int end = start.write(out, at);
    return unrolled == null
        ? writeInLoop(out, end, turn, moment)
        : unrolled.write(out, end, turn, moment);
  }

  private int writeInLoop(byte[] out, int at, long turn, Moment moment) {
    if (++writes == WRITES_BEFORE_UNROLLING) {
      unrolled = ChainClasses.unroll(List.of(steps), List.of(following));
    }
    int end = at;
    for (int i = 0; i < steps.length; i++) {
      end = following[i].write(out, steps[i].write(out, end, turn, moment));
    }
    return end;
  }

  private static List<Step> flatten(List<Step> parts) {
    List<Step> flat = new ArrayList<>();
    for (Step part : parts) {
      if (part instanceof Chain chain) {
        flat.add(chain.start);
        for (int i = 0; i < chain.steps.length; i++) {
          flat.add(chain.steps[i]);
          flat.add(chain.following[i]);
        }
      } else {
        flat.add(part);
      }
    }
    return flat;
  }
}
