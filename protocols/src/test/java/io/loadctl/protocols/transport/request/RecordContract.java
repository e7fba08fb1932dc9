package io.loadctl.protocols.transport.request;

import io.loadctl.proto.v1.FileRef;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.Pki;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.TransportContract;
import io.loadctl.protocols.transport.Transports;
import io.loadctl.traffic.message.MessageSource;
import io.loadctl.traffic.message.MessageWriter;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.Specs;
import io.loadctl.traffic.targets.Target;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.TimeUnit;

/**
 * The contract of a protocol with fields of its own, and a way to send what some flags describe.
 */
public abstract class RecordContract extends TransportContract {
  protected static final String HOST = "web1.example.org";

  /** Text that breaks an encoder which forgets an escape or counts characters. */
  protected static final String AWKWARD = "a \"quoted\" back\\slash, é€😀\tand\na second line";

  private static final Settings.Files BY_PATH =
      new Settings.Files() {
        @Override
        public FileRef add(String path) {
          return Pki.ref(Path.of(path)).toBuilder().setSha256(UUID.randomUUID().toString()).build();
        }

        @Override
        public String text(String path) {
          throw new UnsupportedOperationException();
        }
      };

  /** When every message of {@link #ship} is due. */
  protected final long dueNanos = TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis()) + 1000;

  @Override
  protected String frame(String text) {
    return text;
  }

  @Override
  protected boolean acknowledges() {
    return true;
  }

  /** Sends on one connection, and closes it. Takes flags without their dashes, and values. */
  protected final Driver ship(int count, String... keysAndValues) throws Exception {
    Settings given = new Settings();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      given.add(keysAndValues[i], keysAndValues[i + 1]);
    }
    Settings usual = new Settings().add("seed", "1").add("target", url());
    RunSpec spec = Specs.resolve(usual.under(given).toSpec(BY_PATH), Pki.FILES);
    Target target = Target.parse(spec.getStreams(0).getWire().getTargets(0));
    TransportContext context =
        new TransportContext(
            target, spec.getStreams(0), 7, Pki.FILES, AllowList.EVERYTHING, Runnable::run);
    try (Transport transport = Transports.open(context)) {
      Origin origin = new Origin("r0r1r2r3", 7, "node-7", HOST, 4242, ZoneOffset.UTC);
      MessageWriter writer =
          MessageSource.compile(spec, 0, origin, Pki.FILES).writer(target, transport.envelope());
      // Exactly the room that the writer asks for, so that every test checks that too.
      ByteBuffer buffer = ByteBuffer.allocate(writer.maxBytes());
      List<byte[]> records = new ArrayList<>();
      for (int index = 0; index < count; index++) {
        writer.write(index, dueNanos, 0, index, buffer.clear());
        records.add(Arrays.copyOf(buffer.array(), buffer.position()));
      }
      Driver driver = Driver.sendRecords(transport, loop, records).awaitClosed();
      assertNothingLeaks(driver);
      return driver;
    }
  }

  /** The ledger as {@code sent failed unknown}. */
  protected static String ledger(Driver driver) {
    return driver.sent() + " " + driver.failed() + " " + driver.unknown();
  }
}
