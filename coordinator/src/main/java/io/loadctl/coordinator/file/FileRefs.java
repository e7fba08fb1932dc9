package io.loadctl.coordinator.file;

import com.google.protobuf.Message;
import io.loadctl.proto.v1.FileRef;
import java.util.List;
import java.util.stream.Stream;

/** The files that a spec refers to. */
public final class FileRefs {
  private FileRefs() {}

  /** Every reference anywhere in the message, so that a new field cannot be forgotten. */
  public static List<FileRef> in(Message message) {
    if (message instanceof FileRef ref) {
      return ref.getSha256().isEmpty() ? List.of() : List.of(ref);
    }
    return message.getAllFields().values().stream()
        .flatMap(value -> value instanceof List<?> list ? list.stream() : Stream.of(value))
        .flatMap(value -> value instanceof Message inner ? in(inner).stream() : Stream.empty())
        .distinct()
        .toList();
  }
}
