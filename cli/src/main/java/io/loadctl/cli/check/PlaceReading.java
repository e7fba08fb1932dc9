package io.loadctl.cli.check;

import io.loadctl.cli.terminal.Progress;
import io.loadctl.coordinator.delivery.LaterDelivery;
import io.loadctl.observer.ChangedText;
import io.loadctl.observer.PlaceReader;
import io.loadctl.observer.SingleLook;
import io.loadctl.observer.export.ReadBytes;
import io.loadctl.observer.places.PlaceReaders;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.traffic.delivery.Place;
import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads one place for a check, and shows how far it has come. */
final class PlaceReading {
  private final ObserveOrder order;
  private final LaterDelivery delivery;
  private final SingleLook look;
  private final ReadBytes bytes = new ReadBytes();
  private final PlaceReader reader;

  /** Reads nothing yet, so that a mistake in the last place does not wait for the first. */
  PlaceReading(ObserveOrder order, LaterDelivery delivery, PlaceReaders readers)
      throws IOException {
    this.order = order;
    this.delivery = delivery;
    this.look = new SingleLook(order, delivery.endNanos());
    this.reader =
        readers.openAtStart(
            Place.parse(order.getPlace()),
            Instant.EPOCH.plusNanos(order.getStartNanos()),
            look.tallies(),
            bytes);
  }

  void read(@Nullable Progress progress) throws IOException, InterruptedException {
    try (reader) {
      look.read(
          reader,
          delivery::add,
          () -> {
            if (progress != null) {
              progress.showOften(
                  ReadingBar.line(
                      order.getPlace(),
                      bytes.read(),
                      bytes.inAll(),
                      look.found(),
                      order.getSent()));
            }
          });
    }
  }

  Optional<ChangedText> changedText() {
    return look.changedText();
  }
}
