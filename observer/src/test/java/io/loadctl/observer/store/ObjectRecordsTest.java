package io.loadctl.observer.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.observer.Arrivals;
import io.loadctl.observer.export.ReadBytes;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.RecordStream;
import io.loadctl.protocols.store.StoredObjects;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apache.commons.io.input.BrokenInputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ObjectRecordsTest {
  private final Map<String, String> texts = new TreeMap<>();
  private final Arrivals arrivals = new Arrivals();
  private String refused = "";
  private String breaking = "";

  private final ObjectRecords records =
      new ObjectRecords(
          new Bucket(),
          SearchSpec.newBuilder().setPollS(0).build(),
          arrivals::intake,
          new ReadBytes(),
          () -> 0);

  private final class Bucket implements StoredObjects {
    @Override
    public void list(Instant from, Instant until, Consumer<Entry> entries) {
      texts.forEach((name, text) -> entries.accept(new Entry(name, text, text.length())));
    }

    @Override
    public InputStream read(Entry entry) throws IOException {
      if (entry.name().equals(refused)) {
        throw new IOException("access denied");
      }
      InputStream text = new ByteArrayInputStream(texts.get(entry.name()).getBytes(UTF_8));
      return entry.name().equals(breaking)
          ? new SequenceInputStream(text, new BrokenInputStream())
          : text;
    }

    @Override
    public void close() {}
  }

  @AfterEach
  void close() {
    records.close();
  }

  private List<Long> receivedAndDuplicates() throws IOException {
    for (RecordStream.End end = records.end(); !end.isReached(); ) {
      records.poll();
    }
    return List.of(arrivals.seen().getReceived(), arrivals.seen().getDuplicates());
  }

  @Test
  void eachNewObjectIsReadOnceBeforeTheEndIsReached() throws IOException {
    texts.put("before", Arrivals.lines(0, 1));
    records.withoutPresent();
    for (int i = 0; i < 200; i++) {
      texts.put("new" + i, Arrivals.lines(i, i + 1));
    }

    assertThat(receivedAndDuplicates()).containsExactly(200L, 0L);
    assertThat(receivedAndDuplicates()).containsExactly(200L, 0L);
  }

  @Test
  void anObjectThatCannotBeOpenedIsADoubtUntilItCan() throws IOException {
    texts.put("a", Arrivals.lines(0, 5));
    refused = "a";
    assertThat(receivedAndDuplicates()).containsExactly(0L, 0L);
    assertThat(records.absence()).isEqualTo("cannot read the object a: access denied");

    refused = "";
    assertThat(receivedAndDuplicates()).containsExactly(5L, 0L);
    assertThat(records.absence()).isEmpty();
  }

  @Test
  void anObjectThatWasReadInPartStaysADoubtAndIsNotCountedAgain() throws IOException {
    texts.put("a", Arrivals.lines(0, 50_000));
    breaking = "a";
    List<Long> first = receivedAndDuplicates();
    breaking = "";

    assertThat(first.get(0)).isPositive();
    assertThat(receivedAndDuplicates()).isEqualTo(first);
    assertThat(records.absence()).startsWith("cannot read the object a: ");
  }

  @Test
  void onlyAnObjectWhoseMessagesWereCountedMayNotBeReplaced() throws IOException {
    texts.put("a", "no stamp\n");
    receivedAndDuplicates();
    texts.put("a", Arrivals.lines(0, 5));
    assertThat(receivedAndDuplicates()).containsExactly(5L, 0L);

    texts.put("a", Arrivals.lines(5, 10));
    assertThatThrownBy(records::poll).hasMessageStartingWith("a was replaced");
  }
}
