package io.loadctl.coordinator.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.grpc.BindableService;
import io.grpc.Server;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.access.Access;
import io.loadctl.coordinator.access.Role;
import io.loadctl.proto.v1.ControlGrpc;
import io.loadctl.proto.v1.FileChunk;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.proto.v1.FileRequest;
import io.loadctl.proto.v1.FleetGrpc;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.runtime.wire.FailoverChannel;
import io.loadctl.traffic.spec.Redaction;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileStoreTest {
  @TempDir Path directory;
  private Instant now = Instant.now();

  @Test
  void namesContentByItsSha256() throws IOException {
    // The first example of FIPS 180.
    assertThat(put("abc").getSha256())
        .isEqualTo("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    assertThat(store().open(put("abc"))).hasContent("abc");
  }

  @Test
  void aReferenceCannotLeadOutOfTheStore() throws IOException {
    put("abc");
    Files.writeString(directory.resolve("secret"), "no");

    assertThatThrownBy(() -> store().open(FileRef.newBuilder().setSha256("../secret").build()))
        .hasMessageContaining("no copy");
  }

  @Test
  void anUploadPastTheRoomIsRefusedAndLeavesNothing() throws IOException {
    try (Upload upload = new Upload(directory, 5)) {
      upload.write(ByteString.copyFromUtf8("abc"));
      assertThatThrownBy(() -> upload.write(ByteString.copyFromUtf8("def")))
          .hasMessageContaining("limit");
    }
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void sweepsOnlyItsOwnFilesAnHourAfterTheirLastUse() throws IOException {
    FileRef used = put("used");
    FileRef unused = put("unused");
    Path foreign = Files.writeString(directory.resolve("files/notes.txt"), "mine");

    store().sweep(List.of(used));
    assertThat(store().has(unused)).isTrue();
    now = now.plus(FileStore.GRACE.multipliedBy(2));
    store().sweep(List.of(used));
    store().sweep(List.of());

    assertThat(store().has(used)).isTrue();
    assertThat(store().has(unused)).isFalse();
    assertThat(foreign).exists();
  }

  @Test
  void aLargeFileGoesUpAndComesDownUnchanged() throws Exception {
    byte[] content = new byte[5_000_001];
    new Random(1).nextBytes(content);
    BindableService control =
        new ControlGrpc.ControlImplBase() {
          @Override
          public StreamObserver<FileChunk> putFile(StreamObserver<FileRef> answer) {
            return store().receive(answer);
          }
        };
    BindableService fleet =
        new FleetGrpc.FleetImplBase() {
          @Override
          public void fetchFile(FileRequest request, StreamObserver<FileChunk> answer) {
            store().send(request.getFile(), answer);
          }
        };
    Server server =
        Access.local()
            .server(new InetSocketAddress("127.0.0.1", 0))
            .serve(control, Role.OPERATOR)
            .serve(fleet, Role.AGENT)
            .start();
    try (FailoverChannel channel = Dialer.to("127.0.0.1:" + server.getPort()).open()) {
      var upload = ControlGrpc.newBlockingV2Stub(channel).putFile();
      for (int at = 0; at < content.length; at += 100_000) {
        upload.write(
            FileChunk.newBuilder()
                .setData(ByteString.copyFrom(content, at, Math.min(100_000, content.length - at)))
                .build());
      }
      upload.halfClose();
      ByteArrayOutputStream fetched = new ByteArrayOutputStream();
      FleetGrpc.newBlockingStub(channel)
          .fetchFile(FileRequest.newBuilder().setFile(upload.read()).build())
          .forEachRemaining(chunk -> fetched.writeBytes(chunk.getData().toByteArray()));

      assertThat(Arrays.mismatch(fetched.toByteArray(), content)).isEqualTo(-1);
    } finally {
      server.shutdownNow();
    }
  }

  @Test
  void findsEveryFileOfASpecAndHidesTheKeysHash() throws IOException {
    FileRef key = put("key").toBuilder().setName("client.key").build();
    RunSpec.Builder spec = RunSpec.newBuilder().setSyslogConf(put("conf"));
    spec.addStreamsBuilder().getContentBuilder().setReplay(put("lines"));
    spec.addStreamsBuilder().getWireBuilder().getTlsBuilder().setKey(key);

    assertThat(FileRefs.in(spec.build())).containsExactlyInAnyOrder(put("conf"), put("lines"), key);
    assertThat(Redaction.of(spec.build()).toString())
        .contains("client.key")
        .doesNotContain(key.getSha256());
  }

  private FileStore store() {
    return new FileStore(directory, () -> now);
  }

  private FileRef put(String content) throws IOException {
    try (Upload upload = store().upload()) {
      upload.write(ByteString.copyFromUtf8(content));
      return upload.finish();
    }
  }
}
