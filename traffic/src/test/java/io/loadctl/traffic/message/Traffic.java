package io.loadctl.traffic.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.loadctl.proto.v1.FileRef;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.Specs;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** The messages that some flags describe, from one known agent at one known time. */
public final class Traffic {
  public static final Origin ORIGIN =
      new Origin("r0r1r2r3", 7, "node-7", "web1.example.org", 4242, ZoneId.of("Europe/Paris"));
  public static final long NOW = nanos("2026-09-03T07:05:01.000250999Z");
  public static final FileSource FILES = ref -> Path.of(ref.getName());

  private static final Settings.Files BY_PATH =
      new Settings.Files() {
        @Override
        public FileRef add(String path) {
          return FileRef.newBuilder().setName(path).setSha256(UUID.randomUUID().toString()).build();
        }

        @Override
        public String text(String path) {
          try {
            return Files.readString(Path.of(path));
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        }
      };

  private final RunSpec spec;
  private final MessageWriter writer;
  private final ByteBuffer buffer;

  private Traffic(RunSpec spec) {
    this.spec = spec;
    Target target = Target.parse(spec.getStreams(0).getWire().getTargets(0));
    this.writer = MessageSource.compile(spec, 0, ORIGIN, FILES).writer(target);
    // Exactly the room that the writer asks for, so that every test checks that too.
    this.buffer = ByteBuffer.allocateDirect(writer.maxBytes());
  }

  /**
   * Takes flags without their dashes, and values. By default RELP carries them, with no framing.
   */
  public static Traffic of(String... keysAndValues) {
    Settings given = new Settings();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      given.add(keysAndValues[i], keysAndValues[i + 1]);
    }
    Settings usual = new Settings().add("seed", "1").add("target", "relp://localhost");
    return new Traffic(Specs.resolve(usual.under(given).toSpec(BY_PATH), FILES));
  }

  public static List<String> texts(String pattern, int count) {
    return of("pattern", pattern).first(count);
  }

  public static Map<String, Long> counts(List<String> values) {
    return values.stream().collect(Collectors.groupingBy(value -> value, Collectors.counting()));
  }

  /** The error that these flags get. */
  public static String refusal(String... keysAndValues) {
    BadInputException refusal =
        catchThrowableOfType(BadInputException.class, () -> of(keysAndValues));
    return refusal == null ? "accepted" : refusal.getMessage();
  }

  public static long nanos(String instant) {
    return ChronoUnit.NANOS.between(Instant.EPOCH, Instant.parse(instant));
  }

  public RunSpec spec() {
    return spec;
  }

  public MessageWriter writer() {
    return writer;
  }

  public int priority(long index) {
    return writer.write(index, NOW, 3, index, buffer.clear());
  }

  public byte[] bytes(long index) {
    return bytes(index, NOW);
  }

  public String message(long index) {
    return message(index, NOW);
  }

  /** Fails unless the message is well-formed UTF-8. */
  public String message(long index, long dueNanos) {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes(index, dueNanos))).toString();
    } catch (CharacterCodingException e) {
      throw new UncheckedIOException(e);
    }
  }

  public List<String> first(int count) {
    return LongStream.range(0, count).mapToObj(this::message).toList();
  }

  private byte[] bytes(long index, long dueNanos) {
    writer.write(index, dueNanos, 3, index, buffer.clear());
    byte[] bytes = new byte[buffer.position()];
    buffer.get(0, bytes);
    return bytes;
  }
}
