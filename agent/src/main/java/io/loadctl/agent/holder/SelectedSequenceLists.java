package io.loadctl.agent.holder;

import com.google.protobuf.ByteString;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SenderDelta;
import io.loadctl.protocols.transport.Batch;
import io.loadctl.traffic.delivery.Expectation;
import io.loadctl.traffic.delivery.NamedPlace;
import io.loadctl.traffic.delivery.NamedPlaces;
import io.loadctl.traffic.stamp.SenderNumbers;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;

/**
 * Lists which of one send loop's sequences each place expects, for the places that select by
 * priority. The leader needs that only to name the missing ones: it counts them from the totals by
 * priority. Its {@link SendCounters} guards it.
 */
final class SelectedSequenceLists {
  /** The messages that all lists of a run cover together, at a bit for each: 16 MiB. */
  private static final long MESSAGES_OF_A_RUN = 1L << 27;

  /** Each agent's part of that, where the run takes all agents, is as if it had this many. */
  private static final int ASSUMED_AGENTS = 16;

  /** The leader stores each piece, so a slow run must not make one for every heartbeat. */
  private static final int LEAST_PIECE = 1 << 16;

  private final List<Expectation> expectations;
  private final long listedBelow;
  private final Piece[] pieces;

  /** What one sender has numbered since its last piece was handed over. */
  private static final class Piece {
    final BitSet[] selected;
    long from;
    int count;

    Piece(int expectations) {
      selected = new BitSet[expectations];
      Arrays.setAll(selected, unused -> new BitSet());
    }
  }

  SelectedSequenceLists(RunSpec spec, int senders) {
    Map<String, Expectation> bySelector = new TreeMap<>();
    NamedPlaces.of(spec).stream()
        .map(NamedPlace::expectation)
        .filter(expectation -> expectation.isByPriority() && !expectation.isNothing())
        .forEach(expectation -> bySelector.put(expectation.selector(), expectation));
    expectations = List.copyOf(bySelector.values());
    long ofHolder = SenderNumbers.first(spec, spec.getStreamsCount());
    long lists =
        (spec.hasAgents() ? spec.getAgents() : ASSUMED_AGENTS) * ofHolder * expectations.size();
    listedBelow = lists == 0 ? 0 : MESSAGES_OF_A_RUN / lists;
    pieces = new Piece[listedBelow == 0 ? 0 : senders];
    Arrays.setAll(pieces, unused -> new Piece(expectations.size()));
  }

  /** Takes each batch of a sender in turn. The loop's senders count from 0 here. */
  void add(int sender, Batch batch) {
    int count = (int) Math.max(0, Math.min(batch.count(), listedBelow - batch.firstSequence()));
    for (int first = 0, end; first < count; first = end) {
      end = batch.endOfPriority(first, count);
      Piece piece = pieces[sender];
      for (int i = 0; i < expectations.size(); i++) {
        if (expectations.get(i).hasPriority(batch.priority(first))) {
          piece.selected[i].set(piece.count, piece.count + end - first);
        }
      }
      piece.count += end - first;
    }
  }

  /** Hands over the pieces that are worth it, or all if nothing more will be added. */
  void moveTo(IntFunction<SenderDelta.Builder> deltaOfSender, boolean complete) {
    for (int sender = 0; sender < pieces.length; sender++) {
      Piece piece = pieces[sender];
      if (piece.count >= (complete ? 1 : LEAST_PIECE)) {
        for (int i = 0; i < expectations.size(); i++) {
          deltaOfSender
              .apply(sender)
              .addSelectedBuilder()
              .setSelector(expectations.get(i).selector())
              .setFrom(piece.from)
              .setUntil(piece.from + piece.count)
              .setBits(ByteString.copyFrom(piece.selected[i].toByteArray()));
          piece.selected[i].clear();
        }
        piece.from += piece.count;
        piece.count = 0;
      }
    }
  }
}
