package io.loadctl.coordinator.file;

import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.loadctl.proto.v1.FileChunk;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.io.InputStream;

/** One {@code FetchFile} call. gRPC runs its handlers one at a time. */
final class FetchFileCall {
  private static final int CHUNK_BYTES = 256 << 10;

  private final InputStream in;
  private final ServerCallStreamObserver<FileChunk> answer;
  private boolean ended;

  FetchFileCall(InputStream in, ServerCallStreamObserver<FileChunk> answer) {
    this.in = in;
    this.answer = answer;
  }

  void start() {
    answer.setOnCancelHandler(this::end);
    answer.setOnReadyHandler(this::sendWhileReady);
    sendWhileReady();
  }

  private void sendWhileReady() {
    try {
      while (!ended && answer.isReady()) {
        byte[] chunk = in.readNBytes(CHUNK_BYTES);
        if (chunk.length == 0) {
          end();
          answer.onCompleted();
        } else {
          answer.onNext(FileChunk.newBuilder().setData(ByteString.copyFrom(chunk)).build());
        }
      }
    } catch (IOException e) {
      end();
      answer.onError(
          Status.DATA_LOSS
              .withDescription("the coordinator cannot read the file: " + TextFiles.reason(e))
              .asException());
    }
  }

  private void end() {
    ended = true;
    try {
      in.close();
    } catch (IOException e) {
      // Nothing was written, so nothing is lost.
    }
  }
}
