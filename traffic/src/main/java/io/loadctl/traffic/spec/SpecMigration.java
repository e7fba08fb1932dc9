package io.loadctl.traffic.spec;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Target;

/** Converts a spec that an earlier release stored, so that no other code knows the old fields. */
public final class SpecMigration {
  private SpecMigration() {}

  /** Leaves a spec of today as it is. */
  public static void apply(RunSpec.Builder spec) {
    for (StreamSpec.Builder stream : spec.getStreamsBuilderList()) {
      WireSpec old = stream.getWire();
      if (old.getHttpBatch() != 0 || !old.getHttpAuthEnv().isEmpty()) {
        WireSpec.Builder wire = stream.getWireBuilder().clearHttpBatch().clearHttpAuthEnv();
        // Other targets ignored the old fields, and would refuse the new ones.
        if (old.getTargetsList().stream()
            .anyMatch(url -> Target.parse(url).protocol().has(Protocol.Trait.HEADERS))) {
          // At most one field of each pair was set.
          wire.setBatch(old.getBatch() + old.getHttpBatch())
              .setAuthEnv(old.getAuthEnv() + old.getHttpAuthEnv());
        }
      }
    }
  }
}
