package io.loadctl.traffic.pattern;

/** A parsed pattern, or a part of one. Immutable, so all of a process's agents share it. */
public interface Element {
  Step compile(CompileContext context);

  /** The element without a newline at its very end, which its author meant as the frame's end. */
  default Element withoutFinalNewline() {
    return this;
  }
}
