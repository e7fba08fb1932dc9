package io.loadctl.agent.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.grpc.ManagedChannel;
import io.loadctl.agent.ScriptedCoordinator;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.runtime.wire.HostPort;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileCacheTest {
  private final ScriptedCoordinator coordinator = new ScriptedCoordinator();
  private final ManagedChannel channel =
      Dialer.to(coordinator.address()).open(HostPort.parse(coordinator.address()));
  @TempDir Path folder;
  private FileCache cache;

  @BeforeEach
  void open() {
    cache = new FileCache(folder, 10, "", () -> channel);
  }

  @AfterEach
  void close() throws Exception {
    cache.close();
    channel.shutdownNow();
    coordinator.close();
    assertThat(folder).isEmptyDirectory();
  }

  private FileRef offer(String content) throws Exception {
    String hash =
        HexFormat.of()
            .formatHex(MessageDigest.getInstance("SHA-256").digest(content.getBytes(UTF_8)));
    coordinator.files.put(hash, ByteString.copyFromUtf8(content));
    return FileRef.newBuilder().setName("words").setSha256(hash).setBytes(content.length()).build();
  }

  @Test
  void aFileIsFetchedOnceAndTheLeastRecentlyUsedMakesRoom() throws Exception {
    Path first = cache.open(offer("aaaa"));
    Path second = cache.open(offer("bbbb"));
    cache.open(offer("aaaa"));
    Path third = cache.open(offer("cccc"));

    assertThat(first).hasContent("aaaa");
    assertThat(second).doesNotExist();
    assertThat(third).hasContent("cccc");
    assertThat(coordinator.fetches).hasValue(3);
  }

  @Test
  void contentThatIsNotWhatTheHashSaysIsRefused() throws Exception {
    FileRef ref = offer("aaaa");
    coordinator.files.put(ref.getSha256(), ByteString.copyFromUtf8("aaab"));

    assertThatThrownBy(() -> cache.open(ref))
        .hasMessage("words did not arrive as its hash and size say");
  }

  @Test
  void aFileLargerThanTheCacheOrWithoutAHashIsNotEvenAskedFor() throws Exception {
    FileRef large = offer("eleven long");
    FileRef path = offer("aaaa").toBuilder().setSha256("../words").build();

    assertThatThrownBy(() -> cache.open(large)).hasMessageContaining("--cache-size");
    assertThatThrownBy(() -> cache.open(path)).hasMessageContaining("no valid hash");
    assertThat(coordinator.fetches).hasValue(0);
  }
}
