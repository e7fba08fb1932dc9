package io.loadctl.protocols.receiver;

import java.net.ProtocolException;

/**
 * Why a sink does not take a request or a frame. The reason goes into reports, so it never quotes
 * what was sent.
 */
public final class RequestRefusal extends ProtocolException {
  /** The most that a request or frame may have, before and after decompression. */
  public static final int MAX_BODY_BYTES = 32 << 20;

  /** How deep maps and lists may be nested. */
  public static final int MAX_DEPTH = 64;

  private static final long serialVersionUID = 1;

  private final int status;
  private final boolean sinksOwn;

  private RequestRefusal(int status, String reason, boolean sinksOwn) {
    super(reason);
    this.status = status;
    this.sinksOwn = sinksOwn;
  }

  /** The sender made a mistake, which has this HTTP status. */
  public static RequestRefusal of(int status, String reason) {
    return new RequestRefusal(status, reason, false);
  }

  public static RequestRefusal malformed(String reason) {
    return of(400, reason);
  }

  public static RequestRefusal tooLarge() {
    return overLimit(413, "a request is larger than " + (MAX_BODY_BYTES >> 20) + " MiB");
  }

  public static RequestRefusal tooDeep() {
    return overLimit(400, "a record is nested more than " + MAX_DEPTH + " levels deep");
  }

  static RequestRefusal busy(long budgetBytes) {
    return overLimit(
        503, "unfinished messages fill its " + (budgetBytes >> 20) + " MiB of buffers");
  }

  static RequestRefusal neverFits(long budgetBytes) {
    return overLimit(
        413,
        "a request is too large for its "
            + (budgetBytes >> 20)
            + " MiB of buffers; send smaller requests, or raise -Xmx in LOADCTL_JAVA_OPTS");
  }

  static RequestRefusal overLimit(int status, String reason) {
    return new RequestRefusal(status, reason, true);
  }

  /** The HTTP status; other protocols translate it. */
  public int status() {
    return status;
  }

  public String reason() {
    return String.valueOf(getMessage());
  }

  /** Whether a limit of the sink is the cause, so that the pipeline is not to blame for a loss. */
  public boolean isSinksOwn() {
    return sinksOwn;
  }
}
