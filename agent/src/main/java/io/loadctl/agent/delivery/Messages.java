package io.loadctl.agent.delivery;

/** Takes whole messages without their framing. The bytes are valid only during the call. */
@FunctionalInterface
public interface Messages {
  void accept(byte[] bytes, int from, int to);
}
