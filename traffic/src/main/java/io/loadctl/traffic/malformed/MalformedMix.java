package io.loadctl.traffic.malformed;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.dice.Dice;
import io.loadctl.traffic.input.BadInputException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** All of a stream's {@code --malformed}, and which message gets which kind. Immutable. */
public final class MalformedMix {
  public static final String FLAG = "--malformed";

  /** What {@link #shareAt} returns for a good message. */
  public static final int GOOD = -1;

  private final List<MalformedShare> shares = new ArrayList<>();

  /** The shares lie side by side from 0 on, and each ends here. */
  private final double[] ends;

  private MalformedMix(List<String> entries) {
    ends = new double[entries.size()];
    BigDecimal sum = BigDecimal.ZERO;
    for (String entry : entries) {
      MalformedShare share = MalformedShare.parse(entry);
      require(
          !has(share.kind()),
          share.kind().label() + " is given twice; give each kind once in a stream");
      sum = sum.add(share.fraction());
      require(sum.compareTo(BigDecimal.ONE) <= 0, "the shares add up to more than 100%");
      ends[shares.size()] = sum.doubleValue();
      shares.add(share);
    }
  }

  /**
   * Parses the content's entries, which may be none.
   *
   * @throws BadInputException whose place is the flag
   */
  public static MalformedMix of(ContentSpec content) {
    return BadInputException.at(FLAG, () -> new MalformedMix(content.getMalformedList()));
  }

  public List<MalformedShare> shares() {
    return List.copyOf(shares);
  }

  /** The position in {@link #shares} of the message with this index, or {@link #GOOD}. */
  public int shareAt(long salt, long index) {
    double roll = Dice.fraction(Dice.roll(salt, index));
    for (int share = 0; share < ends.length; share++) {
      if (roll < ends[share]) {
        return share;
      }
    }
    return GOOD;
  }

  /** The entries of this kind in all of a run's streams. */
  public static Stream<MalformedShare> sharesOf(String kind, RunSpec run) {
    return run.getStreamsList().stream()
        .flatMap(stream -> of(stream.getContent()).shares.stream())
        .filter(share -> share.kind().label().equals(kind));
  }

  public boolean has(Malformation kind) {
    return shares.stream().anyMatch(share -> share.kind() == kind);
  }
}
