package io.loadctl.protocols.transport;

import com.google.common.base.Throwables;
import io.netty.channel.ConnectTimeoutException;
import java.net.PortUnreachableException;
import java.nio.channels.ClosedChannelException;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Puts a socket's failure into plain words, without addresses. */
public final class Problems {
  /** What is said when the far end hangs up. */
  public static final String CLOSED = "the target closed the connection";

  private static final Pattern NATIVE =
      Pattern.compile("\\w+\\(\\.\\.\\) failed(?: with error\\(-?\\d+\\))?: (.*)");

  private Problems() {}

  public static String of(Throwable failure) {
    Throwable root = Throwables.getRootCause(failure);
    if (root instanceof ConnectTimeoutException) {
      return "connection timed out";
    }
    if (root instanceof PortUnreachableException) {
      return "nothing listens on that port";
    }
    if (root instanceof ClosedChannelException) {
      return CLOSED;
    }
    Optional<Errno> errno = Errno.of(failure);
    if (errno.isPresent()) {
      return errno.get().words();
    }
    String message = root.getMessage();
    if (message == null || message.isBlank()) {
      return root.getClass().getSimpleName();
    }
    Matcher wrapped = NATIVE.matcher(message);
    String words = wrapped.matches() ? wrapped.group(1) : message;
    boolean sentenceCase = words.length() > 1 && Character.isLowerCase(words.charAt(1));
    return sentenceCase
        ? words.substring(0, 1).toLowerCase(Locale.ROOT) + words.substring(1)
        : words;
  }
}
