package io.loadctl.cli.client;

import com.google.protobuf.ByteString;
import io.grpc.Channel;
import io.grpc.StatusException;
import io.grpc.stub.BlockingClientCall;
import io.loadctl.cli.exit.Failure;
import io.loadctl.proto.v1.ControlGrpc;
import io.loadctl.proto.v1.FileChunk;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;

/** Sends one file to a coordinator, no faster than that takes it. */
final class FileUploader {
  private static final int CHUNK_BYTES = 256 << 10;

  private FileUploader() {}

  static FileRef send(Channel channel, FileRef ref, FileSource files) {
    BlockingClientCall<FileChunk, FileRef> call = ControlGrpc.newBlockingV2Stub(channel).putFile();
    try (InputStream in = Files.newInputStream(files.open(ref))) {
      byte[] chunk = in.readNBytes(CHUNK_BYTES);
      while (chunk.length > 0
          && call.write(FileChunk.newBuilder().setData(ByteString.copyFrom(chunk)).build())) {
        chunk = in.readNBytes(CHUNK_BYTES);
      }
      call.halfClose();
      FileRef stored = call.read();
      if (stored == null || !stored.getSha256().equals(ref.getSha256())) {
        throw new Failure(
            ref.getName() + " changed while it was read; use a copy that nothing writes to");
      }
      return stored;
    } catch (StatusException e) {
      throw e.getStatus().asRuntimeException();
    } catch (IOException e) {
      call.cancel("unreadable", e);
      throw new Failure("cannot read " + ref.getName() + ": " + TextFiles.reason(e), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Failure("interrupted", e);
    }
  }
}
