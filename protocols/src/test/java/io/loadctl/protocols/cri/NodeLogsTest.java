package io.loadctl.protocols.cri;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.stamp.StampWriter;
import io.loadctl.traffic.stamp.Stamps;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NodeLogsTest {
  private static final PodNames NAMES = new PodNames("r0r1r2r3", 2, "Web/../shop");

  @TempDir Path root;
  private Instant now = Instant.parse("2026-01-31T08:00:00.120Z");

  @Test
  void aPodKeepsFiveFilesOfWhichOnlyTheNewestRotatedOneIsPlain() throws IOException {
    NodeLogs logs = logs(Duration.ZERO);
    for (int i = 0; i < 7; i++) {
      write(logs, 0, ("" + i).repeat(60));
    }

    assertThat(NAMES.folder(0, 0)).startsWith("loadctl_web-shop-r0r1r2r3-2-0-0_");
    assertThat(container(0).toFile().list())
        .containsExactlyInAnyOrder(
            "0.log",
            "0.log.20260131-080005",
            "0.log.20260131-080004.gz",
            "0.log.20260131-080003.gz",
            "0.log.20260131-080002.gz");
    try (InputStream in =
        new GZIPInputStream(
            Files.newInputStream(container(0).resolve("0.log.20260131-080002.gz")))) {
      assertThat(in).hasContent("2026-01-31T08:00:00.12Z stdout F " + "2".repeat(60));
    }
  }

  @Test
  void aReplacedPodsFolderGoesAMinuteLater() throws IOException {
    NodeLogs logs = logs(Duration.ofSeconds(30));
    for (int second = 0; second <= 90; second += 30) {
      assertThat(second == 0 || Files.exists(container(0))).isTrue();
      write(logs, second, "x");
      now = now.plusSeconds(30);
    }

    assertThat(root.toFile().list())
        .containsExactlyInAnyOrder(NAMES.folder(0, 1), NAMES.folder(0, 2), NAMES.folder(0, 3));
  }

  @Test
  void aLinkInPlaceOfAPodsFolderIsNotFollowed(@TempDir Path elsewhere) throws IOException {
    NodeLogs logs = logs(Duration.ZERO);
    write(logs, 0, "x".repeat(60));
    Path kept = Files.writeString(elsewhere.resolve("0.log"), "kept");
    Files.move(container(0), root.resolve("moved"));
    Files.createSymbolicLink(container(0), elsewhere);

    assertThatThrownBy(() -> write(logs, 0, "x".repeat(60))).isInstanceOf(IOException.class);
    logs.remove();

    assertThat(elsewhere.toFile().list()).containsExactly("0.log");
    assertThat(kept).hasContent("kept");
  }

  @Test
  void aFirstMarkerMakesTheLogLargeEnoughForFilebeatAndLoadIsNeverRepeated() throws IOException {
    CriOptions options = new CriOptions(root.toString(), 2, Duration.ZERO, false, 1 << 20, 4);
    NodeLogs logs = new NodeLogs(root, options, NAMES, Clock.systemUTC(), Runnable::run);
    StampWriter writer = new StampWriter("run", 0, false, false);
    byte[] text = new byte[Stamps.BYTES];
    writer.cover(text, 0, 0, text.length);
    for (int pod = 0; pod < 2; pod++) {
      writer.write(text, 0, pod == 0, 0, 0, 0, -1);
      logs.write(pod, ByteBuffer.wrap(text), new int[] {0, text.length}, 0, 0);
    }

    assertThat(Files.size(container(0).resolve("0.log"))).isBetween(1025L, 1200L);
    assertThat(Files.readAllLines(root.resolve(NAMES.folder(1, 0)).resolve("app/0.log")))
        .hasSize(1);
  }

  @Test
  void removingLeavesWhatOthersPutThere() throws IOException {
    NodeLogs logs = logs(Duration.ZERO);
    Files.writeString(container(0).resolve("0.log.pos"), "a collector's");

    logs.remove();

    assertThat(container(0).toFile().list()).containsExactly("0.log.pos");
  }

  @Test
  void writingToADeletedFolderFails() throws IOException {
    NodeLogs logs = logs(Duration.ZERO);
    Files.delete(container(0).resolve("0.log"));
    Files.delete(container(0));

    assertThatThrownBy(() -> write(logs, 0, "x")).hasMessageContaining("folder was deleted");
  }

  @Test
  void anAgentWritesOnlyWhereItsOwnerAllows() throws IOException {
    Path allowed = Files.createDirectory(root.resolve("allowed"));
    Path link = Files.createSymbolicLink(allowed.resolve("link"), root);
    AllowList list = AllowList.parse(List.of(allowed.toString()));

    for (Path refused : List.of(root.resolve("other"), link.resolve("other"))) {
      assertThatThrownBy(() -> transport(refused, list)).hasMessageContaining("--allow-target");
    }
    assertThatThrownBy(() -> transport(link, AllowList.EVERYTHING))
        .hasMessageContaining("it is a link");
    transport(allowed, list).close();
    assertThat(root.toFile().list()).containsExactly("allowed");
    assertThat(allowed.toFile().list()).hasSize(3);
  }

  private static CriTransport transport(Path folder, AllowList allowed) throws IOException {
    String url = "cri:" + folder + "?pods=2";
    StreamSpec stream =
        StreamSpec.newBuilder().setWire(WireSpec.newBuilder().addTargets(url)).build();
    return new CriTransport(
        new TransportContext(
            Target.parse(url), stream, 0, FileSource.NONE, allowed, Runnable::run));
  }

  private NodeLogs logs(Duration churn) throws IOException {
    CriOptions options = new CriOptions(root.toString(), 1, churn, false, 100, 4);
    InstantSource clock = () -> now;
    return new NodeLogs(root, options, NAMES, clock.withZone(ZoneOffset.UTC), Runnable::run);
  }

  private Path container(int generation) {
    return root.resolve(NAMES.folder(0, generation)).resolve("app");
  }

  private static void write(NodeLogs logs, long second, String text) throws IOException {
    logs.write(
        0,
        ByteBuffer.wrap(text.getBytes(UTF_8)),
        new int[] {0, text.length()},
        0,
        second * 1_000_000_000);
  }
}
