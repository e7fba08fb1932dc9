package io.loadctl.protocols.receiver;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;

/** Keeps what a decoder found. A record with fields is kept as {@code TEXT|FIELD,FIELD,}. */
public final class HeardRecords implements Messages {
  public final List<String> all = new ArrayList<>();

  @Override
  public void accept(byte[] bytes, int from, int to) {
    all.add(new String(bytes, from, to - from, UTF_8));
  }

  @Override
  public void acceptRecord(byte[] text, int from, int to, byte[] fields, int fieldsSize) {
    String others = new String(fields, 0, fieldsSize, UTF_8).replace('\n', ',');
    all.add(new String(text, from, to - from, UTF_8) + "|" + others);
  }
}
