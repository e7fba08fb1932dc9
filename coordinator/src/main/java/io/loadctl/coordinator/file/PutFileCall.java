package io.loadctl.coordinator.file;

import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.loadctl.proto.v1.FileChunk;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One {@code PutFile} call. */
final class PutFileCall implements StreamObserver<FileChunk> {
  private final StreamObserver<FileRef> answer;
  private @Nullable Upload upload;

  PutFileCall(FileStore store, StreamObserver<FileRef> answer) {
    this.answer = answer;
    try {
      upload = store.upload();
    } catch (IOException e) {
      refuse(e);
    }
  }

  @Override
  public void onNext(FileChunk chunk) {
    try {
      if (upload != null) {
        upload.write(chunk.getData());
      }
    } catch (IOException e) {
      refuse(e);
    } catch (BadInputException e) {
      discard();
      answer.onError(Status.INVALID_ARGUMENT.withDescription(e.getMessage()).asException());
    }
  }

  @Override
  public void onCompleted() {
    try {
      if (upload != null) {
        answer.onNext(upload.finish());
        answer.onCompleted();
      }
    } catch (IOException e) {
      refuse(e);
    }
  }

  @Override
  public void onError(Throwable cancelled) {
    discard();
  }

  private void refuse(IOException e) {
    discard();
    answer.onError(
        Status.RESOURCE_EXHAUSTED
            .withDescription("the coordinator cannot store the file: " + TextFiles.reason(e))
            .asException());
  }

  private void discard() {
    try {
      if (upload != null) {
        upload.close();
      }
    } catch (IOException e) {
      // The next sweep takes what is left.
    }
    upload = null;
  }
}
