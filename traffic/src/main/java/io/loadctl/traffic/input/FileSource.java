package io.loadctl.traffic.input;

import io.loadctl.proto.v1.FileRef;
import java.io.IOException;
import java.nio.file.Path;

/** Finds the local copy of a file that a spec refers to. It may block while the file is fetched. */
@FunctionalInterface
public interface FileSource {
  FileSource NONE =
      ref -> {
        throw new IOException(ref.getName() + " is not available here");
      };

  Path open(FileRef ref) throws IOException;
}
