package io.loadctl.traffic.targets;

import static java.util.stream.Collectors.joining;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Framing;
import io.loadctl.traffic.format.Layout;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.malformed.Malformation;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;

/** The descriptor of what is spoken at a target. Each default is that of the plainest protocol. */
public interface Protocol extends Descriptor {
  /** What only some protocols have. */
  enum Trait {
    /** A record has fields of the protocol's own for its time, level and host. */
    OWN_FIELDS,
    /** Its real writers put no header before a text. */
    BARE_TEXT,
    /** It marks the end of a message itself, so {@code --framing} has no choice. */
    FIXED_FRAMING,
    /** It has a place for the stamp beside the text, whatever the format. */
    STAMP_FIELD,
    /** HTTP headers, or gRPC's metadata. */
    HEADERS,
    /** It takes {@code --auth-env}. */
    LOGIN,
    /** It takes {@code --acks}. */
    ACKS,
    /** It takes {@code --rotate-size}. */
    ROTATION,
    /** Each message must fit a datagram on the network. */
    DATAGRAMS,
    /** A syslog server that speaks it reads digits at the start of a line as an octet count. */
    OCTET_COUNTS,
    /** Inside TLS, it agrees on HTTP/2. */
    HTTP2
  }

  ProtocolFacts facts();

  default List<Scheme> schemes() {
    return facts().ports().entrySet().stream()
        .map(each -> new Scheme(each.getKey(), each.getValue(), this))
        .toList();
  }

  /** How its URLs begin, for help. */
  default String usage() {
    String rest =
        switch (pathForm()) {
          case FILE -> ":PATH";
          case FOLDER -> ":DIR";
          case OUTPUT -> ":";
          default -> "://";
        };
    return schemes().stream().map(scheme -> scheme.label() + rest).collect(joining(", "));
  }

  default boolean has(Trait trait) {
    return facts().traits().contains(trait);
  }

  default PathForm pathForm() {
    return facts().pathForm();
  }

  default Optional<Batching> batching() {
    return facts().batching();
  }

  /** Whether a sink can listen in it. */
  default boolean canListen() {
    return false;
  }

  /** What the format's receivers expect. */
  default Framing usualFraming(Format format, Scheme scheme) {
    return Framing.NONE;
  }

  /**
   * The format that the target asks for, if it asks for one.
   *
   * @param isObject whether the stream's text is a JSON object as it stands
   */
  default Optional<Format> usualFormat(Target target, BooleanSupplier isObject) {
    return Optional.empty();
  }

  /** Compiles the format for one thread. */
  default Layout layout(Format format, Fields fields, Framing framing, boolean keepLineEnds) {
    return format.layout(
        has(Trait.OWN_FIELDS) ? fields.insideEnvelope() : fields,
        pathForm() == PathForm.SOCKET,
        framing,
        keepLineEnds);
  }

  /** Refuses a format, resource or attribute that the target has no place for. */
  default void checkContent(Target target, Format format, ContentSpec content) {}

  /** Why it has no way to send this kind of malformed message, whatever the format. */
  default Optional<String> cannotCarry(Malformation kind) {
    return Optional.empty();
  }

  /** Refuses the settings that it cannot follow, and fills in those that it decides. */
  default WireSpec resolve(WireSpec wire) {
    return wire;
  }

  /** What the user should know before sending there. */
  default List<String> warnings(Target target) {
    return List.of();
  }

  /**
   * Whether the sender itself changes the order of this content's messages, because a request names
   * a resource, stream or tag once, with all its messages.
   */
  default boolean regroups(ContentSpec content) {
    return false;
  }

  /**
   * The most that a run's streams in this protocol can take of an agent's disk, where it bounds
   * that.
   */
  default OptionalLong greatestDiskBytes(RunSpec run, FileSource files) {
    return OptionalLong.empty();
  }

  /** The file to which this sender writes, if it is one of this protocol and each has its own. */
  default Optional<String> fileOf(RunSpec run, String runId, int holder, int sender) {
    return Optional.empty();
  }
}
