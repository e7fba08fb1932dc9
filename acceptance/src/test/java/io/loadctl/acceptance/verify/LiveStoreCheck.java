package io.loadctl.acceptance.verify;

import static io.loadctl.acceptance.verify.Figures.assertFigures;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/** Follows a run with no end through a relay that writes to a real store. */
final class LiveStoreCheck {
  private LiveStoreCheck() {}

  /** The relay drops two messages, repeats one, and holds one back until it is overdue. */
  static void assertCounted(Path home, String place, Consumer<String> store) throws IOException {
    AtomicReference<String> held = new AtomicReference<>();
    Relay.Rule rule =
        (number, line, relay) -> {
          switch (number) {
            case 2, 3 -> {}
            case 4 -> held.set(line);
            case 5 -> store.andThen(store).accept(line);
            default -> store.accept(line);
          }
        };
    String start =
        "start --json --duration forever --rate 10 --overdue 3s --format json --pattern %s --target %s --verify %s";
    try (Relay relay = new Relay(rule);
        Child run =
            new Loadctl(home)
                .start(start.formatted(Relay.PATTERN, relay.url(), place).split(" "))) {
      run.awaitOutput("overdue 3 ");
      store.accept(held.get());
      run.awaitOutput("overdue 2  late ");
      run.awaitOutput("duplicates 1");
      run.signal("INT");

      var delivery = Loadctl.json(run.finish()).get("delivery");
      assertFigures(delivery, "duplicates=1 missing_ranges=1 overdue=absent");
      assertFigures(delivery.at("/missing/0"), "first_sequence=2 count=2");
    }
  }
}
