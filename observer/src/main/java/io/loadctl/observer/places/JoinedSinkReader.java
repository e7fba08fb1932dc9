package io.loadctl.observer.places;

import io.loadctl.observer.ForwardingObservation;
import io.loadctl.observer.PlaceObservation;
import io.loadctl.observer.PlaceReader;
import io.loadctl.observer.Tallies;
import io.loadctl.observer.file.ReadablePaths;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.util.List;
import java.util.function.LongSupplier;

/** Gives each order of a joined sink to its listeners, or to a reader opened for that one run. */
record JoinedSinkReader(PlaceReader listeners, PlaceReaders readers, LongSupplier fleetNanos)
    implements PlaceReader {
  @Override
  public List<String> placeKinds() {
    return readers.kindsOfSink();
  }

  @Override
  public PlaceObservation observe(ObserveOrder order) {
    try {
      Place place = Place.parse(order.getPlace());
      return switch (place.traits().runsIn()) {
        case SINKS -> listeners.observe(order);
        case CLIENT_OR_SINKS -> observeForOneRun(place, order);
        case CLIENT -> PlaceReader.failed(order, "only a client can observe " + order.getPlace());
      };
    } catch (ReadablePaths.NotListedException e) {
      return PlaceReader.declined(order, String.valueOf(e.getMessage()));
    } catch (IOException | BadInputException e) {
      return PlaceReader.failed(order, String.valueOf(e.getMessage()));
    }
  }

  private PlaceObservation observeForOneRun(Place place, ObserveOrder order) throws IOException {
    PlaceReader reader = readers.open(place, Tallies.ofRun(order.getRunId(), fleetNanos));
    return new ForwardingObservation(reader.observe(order)) {
      @Override
      public void close() {
        try (reader) {
          super.close();
        }
      }
    };
  }
}
