package io.loadctl.protocols.transport;

import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The errors of Linux's sockets, by their numbers on x86-64 and ARM64. The system's own text
 * follows {@code LANG}, so no decision may rest on it, and agents would report one error in several
 * languages.
 */
public enum Errno {
  EPERM(1, "operation not permitted"),
  EIO(5, "input/output error"),
  ENOMEM(12, "cannot allocate memory"),
  EACCES(13, "permission denied"),
  EINVAL(22, "invalid argument"),
  EMFILE(24, "too many open files"),
  EPIPE(32, "broken pipe"),
  EMSGSIZE(90, "message too long"),
  EPROTOTYPE(91, "protocol wrong type for socket"),
  ENOPROTOOPT(92, "protocol not available"),
  EOPNOTSUPP(95, "operation not supported"),
  EADDRINUSE(98, "address already in use"),
  EADDRNOTAVAIL(99, "cannot assign requested address"),
  ENETUNREACH(101, "network is unreachable"),
  ECONNRESET(104, "connection reset by peer"),
  ENOBUFS(105, "no buffer space available"),
  ETIMEDOUT(110, "connection timed out"),
  ECONNREFUSED(111, "connection refused"),
  EHOSTUNREACH(113, "no route to host");

  /** Netty's own words, which are never translated. Not all of its exceptions have a field. */
  private static final Pattern NUMBER = Pattern.compile("failed with error\\(-(\\d{1,4})\\)");

  private final int number;
  private final String words;

  Errno(int number, String words) {
    this.number = number;
    this.words = words;
  }

  /** The error behind a native socket's failure; none for the JDK's, which carry no number. */
  public static Optional<Errno> of(Throwable failure) {
    for (Throwable each = failure; each != null; each = each.getCause()) {
      Matcher found = NUMBER.matcher(String.valueOf(each.getMessage()));
      if (found.find()) {
        int number = Integer.parseInt(found.group(1));
        return Arrays.stream(values()).filter(errno -> errno.number == number).findFirst();
      }
    }
    return Optional.empty();
  }

  /** What {@link Problems#of} says of it, in every locale. */
  public String words() {
    return words;
  }
}
