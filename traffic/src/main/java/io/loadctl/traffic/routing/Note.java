package io.loadctl.traffic.routing;

/** Something that the reader of a prediction should know about one line of the file. */
public record Note(int line, Kind kind, String text) {
  /** What is the matter with the line. */
  public enum Kind {
    /** It may route messages in a way that the prediction leaves out. */
    NOT_MODELLED("not modelled"),
    NEVER_MATCHES("never matches"),
    /** It files messages a second time. */
    REPEATS("repeats");

    private final String label;

    Kind(String label) {
      this.label = label;
    }

    public String label() {
      return label;
    }
  }

  @Override
  public String toString() {
    return "line " + line + ": " + kind.label() + ": " + text;
  }
}
