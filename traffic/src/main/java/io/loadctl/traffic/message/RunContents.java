package io.loadctl.traffic.message;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.delivery.ContentRules;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import java.util.ArrayList;
import java.util.List;

/**
 * What has to be checked for all of a run's streams together. It keeps their tables in memory, as
 * an agent must, so that a run whose pools do not fit is refused before it starts.
 */
public final class RunContents {
  private final List<ParsedContent> kept = new ArrayList<>();
  private final FileSource files;

  /**
   * Checks the run's rules on content.
   *
   * @throws BadInputException whose place is a flag
   */
  public RunContents(RunSpec run, FileSource files) {
    this.files = files;
    if (!ContentRules.of(run.getForbidList(), run.getRequireList()).isEmpty()
        && run.getVerifyCount() == 0) {
      throw new BadInputException(
          run.getForbidCount() > 0 ? "--forbid" : "--require",
          "it looks at what arrives, so it needs --verify");
    }
  }

  /** Takes the resolved content of the next stream. */
  public void add(ContentSpec content) {
    kept.add(ParsedContent.of(content, files));
  }
}
