package io.loadctl.coordinator.replica;

import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.cluster.Membership;
import io.loadctl.coordinator.file.FileStore;
import io.loadctl.coordinator.file.Upload;
import io.loadctl.proto.v1.FileChunk;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.proto.v1.PeersGrpc;
import io.loadctl.traffic.input.FileSource;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The files that specs refer to, whichever member they were given to. Calls block. */
public final class SharedFiles implements FileSource {
  private static final Logger LOG = LoggerFactory.getLogger(SharedFiles.class);
  private static final long COPY_MINUTES = 10;

  private final FileStore store;
  private final Membership cluster;

  SharedFiles(FileStore store, Membership cluster) {
    this.store = store;
    this.cluster = cluster;
  }

  @Override
  public Path open(FileRef ref) throws IOException {
    fetchIfMissing(ref);
    return store.open(ref);
  }

  /** Serves {@code FetchFile}. */
  public void send(FileRef ref, StreamObserver<FileChunk> answer) {
    fetchIfMissing(ref);
    store.send(ref, answer);
  }

  /** Serves {@code PutFile}, and answers once the other members have their copies. */
  public StreamObserver<FileChunk> receive(StreamObserver<FileRef> answer) {
    return store.receive(
        new StreamObserver<>() {
          @Override
          public void onNext(FileRef ref) {
            cluster.peers().forEach(peer -> offer(peer, ref));
            answer.onNext(ref);
          }

          @Override
          public void onError(Throwable failure) {
            answer.onError(failure);
          }

          @Override
          public void onCompleted() {
            answer.onCompleted();
          }
        });
  }

  private static void offer(Channel peer, FileRef ref) {
    try {
      stub(peer).copyFile(ref);
    } catch (StatusRuntimeException e) {
      LOG.debug("a member will have to fetch {} later", ref.getSha256(), e);
    }
  }

  public void fetchIfMissing(FileRef ref) {
    for (Channel peer : cluster.peers()) {
      if (!store.has(ref)) {
        // Closing the context ends the call if the disk fails half way.
        try (Context.CancellableContext call = Context.current().withCancellation()) {
          call.run(() -> fetch(peer, ref));
        }
      }
    }
  }

  private void fetch(Channel peer, FileRef ref) {
    try (Upload upload = store.upload()) {
      for (Iterator<FileChunk> chunks = stub(peer).fetchFile(ref); chunks.hasNext(); ) {
        upload.write(chunks.next().getData());
      }
      upload.finish();
    } catch (StatusRuntimeException e) {
      LOG.debug("a member could not give {}", ref.getSha256(), e);
    } catch (IOException e) {
      LOG.warn("cannot keep a copy of {}: {}", ref.getName(), e.getMessage());
    }
  }

  private static PeersGrpc.PeersBlockingStub stub(Channel peer) {
    return PeersGrpc.newBlockingStub(peer).withDeadlineAfter(COPY_MINUTES, TimeUnit.MINUTES);
  }
}
