package io.loadctl.traffic.pattern;

import io.loadctl.traffic.dice.Dice;
import java.time.ZoneId;
import java.util.List;

/**
 * Where an element is compiled.
 *
 * @param salt decides the element's draws; it follows from the element's place in its pattern
 * @param escape what the place in the message cannot hold
 */
public record CompileContext(Setting setting, long salt, Escape escape) {
  /**
   * What is the same for all of a stream's messages on one agent.
   *
   * @param seed of the stream
   * @param priorities the PRI values that occur
   */
  public record Setting(
      long seed, String agent, String machine, long pid, ZoneId zone, List<Integer> priorities) {}

  /** The scope of a field or a named value. Its draws are the same in every format. */
  public static CompileContext of(Setting setting, String name, Escape escape) {
    long salt = setting.seed();
    for (int i = 0; i < name.length(); i++) {
      salt = Dice.roll(salt, name.charAt(i));
    }
    return new CompileContext(setting, salt, escape);
  }

  CompileContext child(int place) {
    // The complement keeps children's salts apart from the parent's own draws.
    return new CompileContext(setting, Dice.roll(~salt, place), escape);
  }

  Literal literal(String text) {
    return new Literal(escape.apply(text));
  }
}
