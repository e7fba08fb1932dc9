package io.loadctl.traffic.delivery;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Descriptors;
import io.loadctl.traffic.targets.QueryString;
import io.loadctl.traffic.targets.Scheme;
import io.loadctl.traffic.targets.Target;
import io.loadctl.traffic.targets.UrlSecrets;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Reads an entry of {@code --verify}. */
final class PlaceParser {

  private PlaceParser() {}

  static Place parse(String text) {
    String entry = text.strip();
    if (entry.equalsIgnoreCase(Place.FLEET)) {
      return new Place.Fleet();
    }
    if (entry.equalsIgnoreCase(Place.LATER)) {
      return new Place.Later();
    }
    int colon = entry.indexOf(':');
    String scheme = entry.substring(0, Math.max(colon, 0)).toLowerCase(Locale.ROOT);
    return switch (scheme) {
      case "file" -> file(entry.substring(colon + 1));
      case "listen" -> listener(entry.substring(colon + 1));
      default -> {
        Optional<StoreKind> store = StoreKind.of(entry);
        if (store.isPresent()) {
          store.get().checkEntry(entry);
          yield new Place.Stored(store.get(), entry);
        }
        if (Scheme.find(scheme).filter(Scheme::isNetwork).isEmpty()) {
          throw new BadInputException(
              "\"%s\" is no place to look for messages; write tcp://HOST:PORT (or another protocol to listen in), file:PATH, fleet, later, %s"
                  .formatted(UrlSecrets.hide(text), StoreKind.usages()));
        }
        yield listener(entry);
      }
    };
  }

  private static Place file(String path) {
    if (path.isEmpty()) {
      throw new BadInputException("file: needs a path, like file:/var/log/messages");
    }
    try {
      return new Place.File(Path.of(path));
    } catch (InvalidPathException e) {
      throw new BadInputException("\"" + path + "\" is not a path: " + e.getReason());
    }
  }

  private static Place listener(String url) {
    String[] parts = url.split("\\?", 2);
    Target address = Target.parseListener(parts[0]);
    if (!address.protocol().canListen()) {
      throw new BadInputException(
          "\"%s\" is nothing to listen on; write SCHEME://HOST:PORT with %s"
              .formatted(
                  parts[0],
                  Descriptors.either(
                      Scheme.all().stream()
                          .filter(scheme -> scheme.protocol().canListen())
                          .map(Scheme::label))));
    }
    Map<String, String> files = QueryString.parse(parts.length < 2 ? "" : parts[1]);
    files.forEach(
        (name, file) -> {
          if (!address.scheme().usesTls()
              || file.isEmpty()
              || !Set.of("cert", "key", "ca").contains(name)) {
            throw new BadInputException(
                "\""
                    + (file.isEmpty() ? name : name + "=" + file)
                    + "\" is not an option here; tls:// and the other schemes with TLS take"
                    + " ?cert=FILE&key=FILE&ca=FILE");
          }
        });
    return new Place.Listener(address, files);
  }
}
