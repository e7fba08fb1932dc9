package io.loadctl.cli.learn;

import io.loadctl.proto.v1.LoadSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.dice.Dice;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.pattern.CompileContext;
import io.loadctl.traffic.pattern.Dictionary;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Patterns;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.syslog.TimeFormat;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The pattern of as many templates as a pattern has room for.
 *
 * @param coveredLines the sample's lines that belong to those templates
 * @param rareLines those of them whose template was too rare to show how its values vary
 */
record LearntPattern(
    String text,
    int templates,
    long coveredLines,
    long rareLines,
    boolean severalLines,
    SampleWords words) {
  /** Below the limit of 131,072 characters, with room for the user's edits. */
  private static final int MAX_LENGTH = 120_000;

  private static final int WEIGHT_AND_INDENT = 20;

  /** With every character escaped, a message of this size is still within the limit. */
  private static final int MAX_MEAN_BYTES = 128 << 10;

  /**
   * The records of a template that has no room are given to the one nearest to it in size, so that
   * sizes stay as they were.
   */
  static LearntPattern of(TemplateTable table, long records, TemplateWriter writer) {
    Map<Template, String> elements = new LinkedHashMap<>();
    List<Template> all = table.templates();
    int length = 0;
    for (Template template : all) {
      // Its punctuation alone shows that a template is too long, which spares writing it.
      if (length + template.fields.size() * 8 < MAX_LENGTH
          && template.meanBytes() < MAX_MEAN_BYTES) {
        String element = writer.write(template, (double) template.count / records);
        if (length + element.length() + WEIGHT_AND_INDENT <= MAX_LENGTH) {
          length += element.length() + WEIGHT_AND_INDENT;
          elements.put(template, element);
          writer.accept();
        }
      }
    }
    if (elements.isEmpty()) {
      throw new BadInputException(
          "every record is too long to describe in a pattern; the limit is about 100 KB, so cut the lines");
    }
    NavigableMap<Double, String> bySize = new TreeMap<>();
    elements.forEach((template, element) -> bySize.putIfAbsent(template.meanBytes(), element));
    Map<String, Long> weights = new LinkedHashMap<>();
    for (Template template : all) {
      String own = elements.get(template);
      weights.merge(
          own == null ? nearest(bySize, template.meanBytes()) : own, template.count, Long::sum);
    }
    table
        .forgotten()
        .forEach(
            lost ->
                weights.merge(
                    nearest(bySize, (double) lost.bytes / lost.count), lost.count, Long::sum));
    Set<Template> kept = elements.keySet();
    return new LearntPattern(
        weights.entrySet().stream()
            .map(option -> "  " + option.getKey() + ": " + option.getValue())
            .collect(Collectors.joining(",\n", "pick([\n", "\n])")),
        weights.size(),
        kept.stream().mapToLong(template -> template.lines).sum(),
        kept.stream()
            .filter(template -> template.count < TemplateWriter.RARE)
            .mapToLong(template -> template.lines)
            .sum(),
        kept.stream().anyMatch(template -> template.severalLines),
        writer.words());
  }

  /** Measures messages from all over the plan, as many as the sample had if that is few. */
  Measurements measure(List<String> shapes, long records) {
    CompileContext.Setting setting =
        new CompileContext.Setting(1, "", "", 0, ZoneOffset.UTC, List.of());
    Step step =
        new Patterns(Dictionary.builtIn(), TimeFormat.RFC3339)
            .parse(text)
            .compile(CompileContext.of(setting, "text", Escape.NONE));
    LoadSpec.Builder load =
        LoadSpec.newBuilder().addAllStages(shapes).setRate("1000").setCount(records);
    Profile plan =
        Profiles.of(
            RunSpec.newBuilder().addStreams(StreamSpec.newBuilder().setLoad(load)).build(),
            0,
            List.of());
    long start = Duration.ofDays(20_000).toNanos() + 123_456_789;
    byte[] out = new byte[step.maxBytes() + Step.SLACK];
    Moment moment = new Moment();
    Measurements.Collector collector = new Measurements.Collector();
    long index = 0;
    for (int block = 1; block <= CompressionGauge.BLOCKS; block++) {
      for (;
          index < records && collector.bytes() < (long) block * CompressionGauge.BLOCK_BYTES;
          index++) {
        moment.set(index, start + Math.min(plan.dueAt(index), Durations.MAX.toNanos()), 0);
        collector.add(out, step.write(out, 0, index, moment));
      }
      index = Math.max(index, records * block / CompressionGauge.BLOCKS);
    }
    // A value that stays for long is seen only a few times in those blocks.
    for (long sample = 0; sample < 20_000 && collector.bytes() < 16 << 20; sample++) {
      collector.addSize(step.write(out, 0, Dice.roll(0, sample) >>> 24, moment));
    }
    return collector.finish();
  }

  private static String nearest(NavigableMap<Double, String> bySize, double size) {
    return Stream.of(bySize.floorEntry(size), bySize.ceilingEntry(size))
        .filter(Objects::nonNull)
        .min(Comparator.comparingDouble(entry -> Math.abs(entry.getKey() - size)))
        .orElseThrow()
        .getValue();
  }
}
