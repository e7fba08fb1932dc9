package io.loadctl.traffic.pattern;

/** A quoted string, or bare text. */
public record Text(String text) implements Element {
  @Override
  public Step compile(CompileContext context) {
    return context.literal(text);
  }

  @Override
  public Element withoutFinalNewline() {
    int cut = text.endsWith("\r\n") ? 2 : text.endsWith("\n") ? 1 : 0;
    return new Text(text.substring(0, text.length() - cut));
  }
}
