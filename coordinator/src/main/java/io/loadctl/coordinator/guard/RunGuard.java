package io.loadctl.coordinator.guard;

import io.loadctl.proto.v1.RunSpec;
import java.util.Optional;

/** Decides which runs may be started. Any thread may call it, and it may block. */
public interface RunGuard {
  RunGuard NONE =
      new RunGuard() {
        @Override
        public boolean isEmpty() {
          return true;
        }

        @Override
        public Optional<String> refusal(RunSpec spec, double rate) {
          return Optional.empty();
        }
      };

  /** Whether it refuses nothing, so that there is no need to work out a run's rate. */
  boolean isEmpty();

  /**
   * Why the run may not be started, as a sentence.
   *
   * @param rate its peak over all agents, in messages a second; infinite for {@code max}
   */
  Optional<String> refusal(RunSpec spec, double rate);
}
