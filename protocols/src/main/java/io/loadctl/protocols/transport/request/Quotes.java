package io.loadctl.protocols.transport.request;

import io.loadctl.protocols.transport.ServerText;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/**
 * Adds a server's own reason to a problem. Servers put ids and times into their reasons, and the
 * report counts equal texts together, so reasons that begin alike are all quoted as the first of
 * them was. Thread-safe.
 */
public final class Quotes {
  private static final int MAX_KINDS = 64;

  private static final int WORDS_OF_A_KIND = 3;
  private static final int SHORTEST_SECRET = 4;

  private final Map<String, String> first = new ConcurrentHashMap<>();
  private final List<String> secrets;

  /** The secrets are hidden, since a server may repeat the credentials that it refuses. */
  public Quotes(List<String> secrets) {
    // Of "Bearer TOKEN" a server would repeat only the last word.
    this.secrets =
        secrets.stream()
            .map(secret -> secret.substring(secret.lastIndexOf(' ') + 1))
            .filter(secret -> secret.length() >= SHORTEST_SECRET)
            .toList();
  }

  /** {@code problem: reason}, on one short line. */
  public String quote(String problem, String reason) {
    if (reason.isBlank()) {
      return problem;
    }
    String kind =
        Arrays.stream(reason.strip().split(" ", WORDS_OF_A_KIND + 1))
            .limit(WORDS_OF_A_KIND)
            .filter(word -> word.length() < 40 && word.chars().allMatch(Character::isLetter))
            .collect(Collectors.joining(" ", problem + ": ", ""));
    return first.size() < MAX_KINDS
        ? first.computeIfAbsent(kind, key -> problem + ": " + ServerText.clean(reason, secrets))
        : first.getOrDefault(kind, problem);
  }
}
