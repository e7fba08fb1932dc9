package io.loadctl.protocols.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.Specs;
import io.loadctl.traffic.targets.Target;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;

/** A run of one stream, from flags without their dashes and their values. */
public final class Flags {
  private static final Origin ORIGIN =
      new Origin("r0r1r2r3", 7, "node-7", "web1.example.org", 4242, ZoneId.of("Europe/Paris"));
  private static final long NOW =
      Duration.between(Instant.EPOCH, Instant.parse("2026-09-03T07:05:01.000250999Z")).toNanos();

  private Flags() {}

  static RunSpec resolve(String... keysAndValues) {
    Settings given = new Settings().add("seed", "1");
    for (int i = 0; i < keysAndValues.length; i += 2) {
      given.add(keysAndValues[i], keysAndValues[i + 1]);
    }
    return Specs.resolve(given.toSpec(Settings.Files.NONE), FileSource.NONE);
  }

  /** The error that they get. */
  public static String refusal(String... keysAndValues) {
    BadInputException refusal =
        catchThrowableOfType(BadInputException.class, () -> resolve(keysAndValues));
    return refusal == null ? "accepted" : refusal.getMessage();
  }

  static String firstMessage(String... keysAndValues) {
    RunSpec spec = resolve(keysAndValues);
    Target target = Target.parse(spec.getStreams(0).getWire().getTargets(0));
    MessageWriter writer = MessageSource.compile(spec, 0, ORIGIN, FileSource.NONE).writer(target);
    ByteBuffer buffer = ByteBuffer.allocate(writer.maxBytes());
    writer.write(0, NOW, 3, 0, buffer);
    return UTF_8.decode(buffer.flip()).toString();
  }
}
