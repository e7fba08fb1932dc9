package io.loadctl.proto;

/** The versions that one release speaks and stores. */
public final class Versions {
  /**
   * The protocol between loadctl's processes. Raise it with any change that an older process would
   * misread or ignore: processes of different versions refuse each other.
   */
  public static final int VERSION = 2;

  /** The {@code format_version} of reports. */
  public static final int REPORT_FORMAT = 1;

  private Versions() {}

  /** This build's version as its jar names it, such as {@code 0.2.0 (4f2a9c1)}. */
  public static String release() {
    String version = Versions.class.getPackage().getImplementationVersion();
    // Sources that are not a git checkout leave the commit's placeholder as it is.
    return version == null ? "development" : version.replace(" (${git.commit.id.abbrev})", "");
  }
}
