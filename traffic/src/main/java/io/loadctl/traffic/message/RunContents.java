package io.loadctl.traffic.message;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.delivery.ContentRules;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import java.util.ArrayList;
import java.util.List;

/**
 * What has to be decided for all of a run's streams together. It keeps their tables in memory, as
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

  /** Takes the next stream, whose content is resolved, and returns that with its stamp chosen. */
  public ContentSpec add(RunSpec run, int stream) {
    ContentSpec content = run.getStreams(stream).getContent();
    kept.add(ParsedContent.of(content, files));
    return content.toBuilder().setSecondStamp(StampChoice.of(run, stream, files)).build();
  }
}
