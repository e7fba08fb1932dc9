package io.loadctl.protocols.transport.request;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a target's answer means for the records of one request. A reason is in plain words and
 * leaves out the target. Equal reasons are counted together: see {@link Quotes}.
 */
public sealed interface Answer {
  Answer ACCEPTED = new Accepted();

  /** The target closes the socket in good order, and has promised not to read the request. */
  Answer NOT_READ = new NotRead();

  /** The target is alive and still at work on the request. Another answer will follow. */
  Answer BUSY = new Busy();

  /** All are stored. */
  record Accepted() implements Answer {}

  /** None is stored, and sending them again would not help. */
  record Refused(String reason) implements Answer {}

  /** So many are refused, and the answer does not say which. The others are stored. */
  record PartlyRefused(long count, String reason) implements Answer {}

  /** Some may be stored. They are not sent again. */
  record Unknown(String reason) implements Answer {}

  /**
   * They should be sent again.
   *
   * @param reason for the report, if the retries run out
   * @param pause what the target asked for, or null
   * @param mayHaveStored then a later refusal no longer proves that they are absent
   */
  record Retry(String reason, @Nullable Duration pause, boolean mayHaveStored) implements Answer {}

  /** For each record in order: accepted, refused, unknown or to be sent again. */
  record Each(List<Answer> answers) implements Answer {}

  /** See {@link #NOT_READ}. */
  record NotRead() implements Answer {}

  /** See {@link #BUSY}. */
  record Busy() implements Answer {}
}
