package io.loadctl.traffic.pattern;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;

/** Steps one after another. Nested chains are flattened and neighbouring literals are fused. */
public final class Chain extends Step {
  private final Literal start;
  private final Step[] steps;
  private final Literal[] following;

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

    for (int i = 0; i < steps.length; i++) {
      end = following[i].write(out, steps[i].write(out, end, turn, moment));
    }
    return end;
  }

  @Override
  public void writeAll(byte[] out, Drafts drafts, Literal after) {
    start.writeAll(out, drafts, Literal.EMPTY);
    for (int i = 0; i < steps.length - 1; i++) {
      steps[i].writeAll(out, drafts, following[i]);
    }
    Literal last = following[steps.length - 1];
    boolean endsInText = last.maxBytes() > 0;
    steps[steps.length - 1].writeAll(out, drafts, endsInText ? last : after);
    if (endsInText) {
      after.writeAll(out, drafts, Literal.EMPTY);
    }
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
