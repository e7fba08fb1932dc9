package io.loadctl.coordinator.replica;

import io.loadctl.proto.v1.DeltaRecord;
import io.loadctl.proto.v1.RunRecord;
import java.util.List;

/** Where the records of runs wait for the next leader. Calls block; any thread may make them. */
public interface Checkpoints {
  /** For a coordinator that nobody will succeed. */
  Checkpoints NONE =
      new Checkpoints() {
        @Override
        public List<RunRecord> load() {
          return List.of();
        }

        @Override
        public void save(RunRecord record) {}

        @Override
        public void remove(String runId) {}
      };

  /** The newest record of each run. */
  List<RunRecord> load();

  void save(RunRecord record);

  /** Removes the run's deltas too. */
  void remove(String runId);

  /** Adds to what is kept of a run. Unlike a record, it replaces nothing. */
  default void saveDeltas(DeltaRecord deltas) {}

  /** In any order, and perhaps with repeats. */
  default List<DeltaRecord> loadDeltas(String runId) {
    return List.of();
  }
}
