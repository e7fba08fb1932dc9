package io.loadctl.coordinator.replica;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.InvalidProtocolBufferException;
import io.loadctl.coordinator.file.PrivateFiles;
import io.loadctl.coordinator.run.Run;
import io.loadctl.proto.v1.DeltaRecord;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/** One run's {@link DeltaRecord}s on this member's disk, each after its length. */
record DeltaFile(Path file) {

  /** A failed write is taken back, so that what follows it can be read. */
  void append(DeltaRecord record) throws IOException {
    PrivateFiles.createFile(file);
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.APPEND)) {
      long before = channel.size();
      try {
        record.writeDelimitedTo(Channels.newOutputStream(channel));
      } catch (IOException e) {
        channel.truncate(before);
        throw e;
      }
    }
  }

  /** Also cuts off a last record that a crash has torn. */
  List<DeltaRecord> read() throws IOException {
    List<DeltaRecord> records = new ArrayList<>();
    if (!Files.exists(file)) {
      return records;
    }
    byte[] bytes = Files.readAllBytes(file);
    CodedInputStream in = CodedInputStream.newInstance(bytes);
    int whole = 0;
    try {
      while (!in.isAtEnd()) {
        DeltaRecord record = DeltaRecord.parseFrom(in.readBytes());
        whole = in.getTotalBytesRead();
        if (record.getFormatVersion() == Run.RECORD_FORMAT) {
          records.add(record);
        }
      }
    } catch (InvalidProtocolBufferException torn) {
      try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
        channel.truncate(whole);
      }
    }
    return records;
  }
}
