package io.loadctl.cli.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.logfile.LogRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RecordHandOverTest {
  private static final List<Integer> NUMBERS = IntStream.range(0, 10_000).boxed().toList();

  @Test
  void theConsumerGetsEveryRecordInOrder() {
    List<Integer> seen = new ArrayList<>();

    handOverAll(new RecordHandOver(record -> seen.add(record.lines())));

    assertThat(seen).isEqualTo(NUMBERS);
  }

  @Test
  void theCallerGetsTheConsumersOwnError() {
    BadInputException error = new BadInputException("too much");
    RecordHandOver handOver =
        new RecordHandOver(
            record -> {
              if (record.lines() == 7) {
                throw error;
              }
            });

    assertThatThrownBy(() -> handOverAll(handOver)).isSameAs(error);
  }

  private static void handOverAll(RecordHandOver handOver) {
    NUMBERS.forEach(number -> handOver.add(new LogRecord(new byte[10], number, null)));
    handOver.finish();
  }
}
