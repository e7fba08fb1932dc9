package io.loadctl.traffic.stamp;

/** What an observer can say about the text that a stamp vouches for. The most certain is first. */
public enum TextJudgement {
  INTACT,
  CORRUPT,
  /** The stamp came in a parsed field, with no whole text beside it. */
  NOT_JUDGED
}
