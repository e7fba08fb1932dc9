package io.loadctl.protocols.kafka;

import io.loadctl.protocols.tls.TlsFailures;
import io.loadctl.protocols.transport.Problems;
import io.loadctl.protocols.transport.ServerText;
import java.util.List;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidTimestampException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.UnsupportedCompressionTypeException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.apache.kafka.common.protocol.Errors;

/** Reads the failures of Kafka's client for what they mean. */
final class KafkaProblems {
  /** The client gives these only for a record that no broker has stored. */
  private static final List<Class<? extends ApiException>> REFUSALS =
      List.of(
          AuthorizationException.class,
          InvalidRecordException.class,
          InvalidTimestampException.class,
          InvalidTopicException.class,
          PolicyViolationException.class,
          RecordBatchTooLargeException.class,
          RecordTooLargeException.class,
          UnsupportedCompressionTypeException.class,
          UnsupportedVersionException.class);

  private KafkaProblems() {}

  /** Whether a record that failed so is surely not in the topic. */
  static boolean isRefusal(Throwable failure) {
    return REFUSALS.stream().anyMatch(kind -> kind.isInstance(failure));
  }

  /** The reason in words that name no record or offset, so that equal reasons count together. */
  static String of(Throwable failure) {
    for (Throwable each = failure; each != null; each = each.getCause()) {
      if (each instanceof AuthenticationException login) {
        return TlsFailures.explain(login).orElseGet(() -> "it refused the login: " + text(login));
      }
      if (each instanceof ApiException answer) {
        Errors error = Errors.forException(answer);
        return error + ": " + (error == Errors.INVALID_RECORD ? text(answer) : error.message());
      }
    }
    return Problems.of(failure);
  }

  private static String text(Throwable answer) {
    return ServerText.clean(String.valueOf(answer.getMessage()));
  }
}
