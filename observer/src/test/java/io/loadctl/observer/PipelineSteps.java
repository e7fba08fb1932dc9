package io.loadctl.observer;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What pipelines do to messages without harm. Jackson writes all JSON. */
final class PipelineSteps {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS);

  private PipelineSteps() {}

  static String json(Object value) {
    try {
      return JSON.writeValueAsString(value);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Map<String, Object> members(String object) {
    try {
      return new TreeMap<>(
          JSON.readerForMapOf(Object.class).<Map<String, Object>>readValue(object));
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sorted, with blanks, and with 35.0 as 35, as jq writes it. */
  static String rewritten(String object) {
    return json(members(object)).replace("\":", "\": ").replaceAll("(\\d)\\.0,", "$1,");
  }

  static String wrapped(String text) {
    return json(Map.of("host", "relay", "message", text, "tags", List.of("a", "")));
  }

  static String asciiOnly(String json) {
    StringBuilder out = new StringBuilder();
    json.chars().forEach(c -> out.append(c < 128 ? (char) c : "\\u%04X".formatted(c)));
    return out.toString().replace("/", "\\/");
  }

  static String csv(String text) {
    return "2026-09-30,relay,\"" + text.replace("\"", "\"\"") + "\",7";
  }

  static String syslogEscaped(String text) {
    return text.replace("\n", "#012").replace("\t", "#011");
  }

  static String structuredData(String text) {
    return "<13>1 - relay app - - [x@1 text=\"%s\"]"
        .formatted(text.replaceAll("[\"\\\\\\]]", "\\\\$0"));
  }

  static String underHeader(String line, int second) {
    return "Sep  3 09:05:%02d relay app[%d]: %s".formatted(second % 60, 97 + second, line);
  }

  static List<String> cri(String line, int partLength) {
    List<String> parts = parts(line, partLength);
    List<String> lines = new ArrayList<>();
    for (String part : parts) {
      String tag = lines.size() + 1 < parts.size() ? "P" : "F";
      lines.add("2026-09-30T09:05:01.%dZ stdout %s %s".formatted(lines.size() * 7, tag, part));
    }
    return lines;
  }

  static List<String> docker(String line, int partLength) {
    return parts(line + "\n", partLength).stream()
        .map(part -> json(Map.of("log", part, "stream", "stdout", "time", "2026-09-30T09:05:01Z")))
        .toList();
  }

  private static List<String> parts(String text, int length) {
    List<String> parts = new ArrayList<>();
    for (int at = 0; at < text.length(); at += length) {
      parts.add(text.substring(at, Math.min(text.length(), at + length)));
    }
    return parts;
  }
}
