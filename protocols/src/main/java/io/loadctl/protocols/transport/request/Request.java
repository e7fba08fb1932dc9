package io.loadctl.protocols.transport.request;

import io.loadctl.protocols.transport.Batch;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The batches of one request, and what has become of their messages over its attempts. */
final class Request {
  private final List<Batch> batches = new ArrayList<>();
  private int count;
  private long bytes;
  private boolean mayBeStored;

  /** Null until an answer tells the messages apart. Then null marks one that is still open. */
  private @Nullable Answer @Nullable [] outcomes;

  int count() {
    return count;
  }

  long bytes() {
    return bytes;
  }

  /** Any of its batches will do for the figures about requests. */
  Batch firstBatch() {
    return batches.get(0);
  }

  void add(Batch batch) {
    batches.add(batch);
    bytes += batch.buffer().readableBytes();
    count += batch.unsettled();
  }

  void written() {
    batches.forEach(batch -> batch.written(0));
  }

  /** Whether the target has none of it for certain, so that another connection may take it over. */
  boolean isUntouched() {
    return outcomes == null && !mayBeStored;
  }

  /** Lists the messages that are still open. */
  void list(Records records) {
    int message = 0;
    for (Batch batch : batches) {
      if (outcomes == null) {
        records.add(batch, batch.next(), batch.count());
        continue;
      }
      for (int i = batch.next(); i < batch.count(); i++) {
        if (outcomes[message++] == null) {
          records.add(batch, i, i + 1);
        }
      }
    }
  }

  /**
   * Takes in the answer to the last attempt.
   *
   * @return what it means for the messages that are still open
   */
  Answer apply(Answer answer) {
    Answer rest = answer instanceof Answer.Each each ? applyEach(each.answers()) : answer;
    mayBeStored |= rest instanceof Answer.Retry retry && retry.mayHaveStored();
    return rest;
  }

  private Answer applyEach(List<Answer> answers) {
    @Nullable Answer[] known = outcomes == null ? new Answer[count] : outcomes;
    outcomes = known;
    Answer rest = Answer.ACCEPTED;
    Iterator<Answer> next = answers.iterator();
    for (int message = 0; message < count; message++) {
      if (known[message] == null) {
        Answer own = next.next();
        if (own instanceof Answer.Retry) {
          rest = own;
        } else {
          known[message] = own;
        }
      }
    }
    return rest;
  }

  /** Settles every message: by its own outcome if it has one, and otherwise by this answer. */
  void settle(Answer rest) {
    int kinds = 0;
    for (Batch batch : batches) {
      kinds |= batch.malformedKinds();
    }
    for (Batch batch : batches) {
      batch.setRequestKinds(kinds);
    }
    if (rest instanceof Answer.PartlyRefused part && isUntouched() && part.count() < count) {
      settlePartlyRefused(part);
      return;
    }
    int message = 0;
    for (Batch batch : batches) {
      // Counted first: a batch is given up with its last message.
      int end = message + batch.unsettled();
      while (message < end) {
        int first = message;
        Answer outcome = outcome(first, rest);
        message = outcomes == null ? end : message + 1;
        while (message < end && outcome.equals(outcome(message, rest))) {
          message++;
        }
        settle(batch, message - first, outcome);
      }
    }
  }

  /**
   * The refusals go to the malformed messages first. The ledger joins the batches' ranges again, so
   * it does not matter which gets the rest.
   */
  private void settlePartlyRefused(Answer.PartlyRefused part) {
    long malformed = 0;
    for (Batch batch : batches) {
      malformed += batch.malformed(batch.next(), batch.count());
    }
    long badLeft = Math.min(malformed, part.count());
    long goodLeft = part.count() - badLeft;
    for (Batch batch : batches) {
      int own = batch.malformed(batch.next(), batch.count());
      int bad = (int) Math.min(badLeft, own);
      // A refusal that is wrongly put on a marker would show as a message that the target lost.
      int good = batch.isMarker() ? 0 : (int) Math.min(goodLeft, batch.unsettled() - own);
      badLeft -= bad;
      goodLeft -= good;
      batch.partlyRefused(batch.unsettled(), bad + good, part.reason());
    }
  }

  private Answer outcome(int message, Answer rest) {
    return outcomes == null ? rest : Objects.requireNonNullElse(outcomes[message], rest);
  }

  private void settle(Batch batch, int messages, Answer outcome) {
    if (outcome instanceof Answer.Accepted) {
      batch.sent(messages);
    } else if (outcome instanceof Answer.Unknown unknown) {
      batch.unknown(messages, unknown.reason());
    } else if (outcome instanceof Answer.Refused refused) {
      refuse(batch, messages, refused.reason(), true);
    } else if (outcome instanceof Answer.PartlyRefused part) {
      refuse(batch, messages, part.reason(), part.count() == count);
    } else {
      throw new IllegalArgumentException(outcome + " settles nothing");
    }
  }

  private void refuse(Batch batch, int messages, String reason, boolean certain) {
    if (certain && !mayBeStored) {
      batch.failed(messages, reason);
    } else {
      batch.unknown(messages, reason);
    }
  }
}
