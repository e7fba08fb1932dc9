package io.loadctl.traffic.message;

import static io.loadctl.traffic.input.BadInputException.at;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.traffic.format.Attribute;
import io.loadctl.traffic.format.Fields;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.input.TextFiles;
import io.loadctl.traffic.pattern.Dictionary;
import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Patterns;
import io.loadctl.traffic.pattern.TableMemory;
import io.loadctl.traffic.pattern.Text;
import io.loadctl.traffic.preset.Preset;
import io.loadctl.traffic.replay.KeptHeaders;
import io.loadctl.traffic.replay.Replay;
import io.loadctl.traffic.syslog.Headers;
import io.loadctl.traffic.syslog.Level;
import io.loadctl.traffic.syslog.PriorityMix;
import io.loadctl.traffic.syslog.TimeFormat;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A parsed {@link ContentSpec}, with its files loaded. Immutable, and the same for every seed.
 *
 * @param textFlag the flag that gave the text, for errors
 * @param padding the words that fill a message up to its size
 */
record ParsedContent(
    Element text,
    String textFlag,
    Dictionary padding,
    SizeRange size,
    PriorityMix priorities,
    @Nullable Element host,
    Element tag,
    @Nullable Element pid,
    @Nullable Element msgid,
    List<Fields.Parameter> parameters,
    List<Attribute> resources,
    List<Attribute> attributes) {
  static final String DEFAULT_PRIORITY = "user.=notice";

  private static final int MAX_HOSTS = 1_000_000;
  private static final int MAX_PARAMETERS = 256;
  private static final SoftCache<ContentSpec, ParsedContent> PARSED = new SoftCache<>();
  private static final SoftCache<Map.Entry<FileRef, Replay.Options>, Replay> REPLAYS =
      new SoftCache<>();

  static {
    TableMemory.whenShort(PARSED::clear);
  }

  static ParsedContent of(ContentSpec spec, FileSource files) {
    // Resolving fills these in, and they change nothing that is parsed here.
    ContentSpec key =
        spec.toBuilder()
            .clearFormat()
            .clearFraming()
            .clearStampIn()
            .clearLineEnds()
            .clearMalformed()
            .build();
    return PARSED.get(key, () -> parse(key, files));
  }

  ParsedContent with(Element otherText, SizeRange otherSize) {
    return new ParsedContent(
        otherText,
        textFlag,
        padding,
        otherSize,
        priorities,
        host,
        tag,
        pid,
        msgid,
        parameters,
        resources,
        attributes);
  }

  static PriorityMix priorities(ContentSpec spec) {
    Level upTo =
        spec.getUpTo().isEmpty() ? Level.DEBUG : at("--up-to", () -> Level.parse(spec.getUpTo()));
    String selector = spec.getPriority().isEmpty() ? DEFAULT_PRIORITY : spec.getPriority();
    return at("--priority", () -> PriorityMix.parse(selector, upTo));
  }

  private static ParsedContent parse(ContentSpec spec, FileSource files) {
    boolean preset = !spec.getPreset().isEmpty();
    if (Stream.of(spec.hasPattern(), preset, spec.hasReplay()).filter(set -> set).count() > 1) {
      throw new BadInputException("give only one of --pattern, --preset and --replay");
    }
    if (spec.hasPid() && spec.getLogPid()) {
      throw new BadInputException("give only one of --pid and --log-pid");
    }
    if (spec.getReplayLoop() && !spec.hasReplay()) {
      throw new BadInputException("--loop", "it needs --replay");
    }
    SizeRange size = SizeRange.of(spec);
    PriorityMix priorities = priorities(spec);
    Dictionary words =
        spec.hasDictionary()
            ? load("--dictionary", spec.getDictionary(), files, ParsedContent::dictionary)
            : Dictionary.builtIn();
    Patterns patterns =
        new Patterns(words, spec.getZonelessTimestamp() ? TimeFormat.ZONELESS : TimeFormat.RFC3339);
    String textFlag = spec.hasReplay() ? "--replay" : preset ? "--preset" : "--pattern";
    String pid = spec.getLogPid() ? "pid" : spec.getPid();
    Replay.Options options = Replay.Options.of(spec);
    Element text =
        spec.hasReplay()
            ? replay(spec.getReplay(), options, files)
            : at(textFlag, () -> text(spec, patterns));
    int slots = patterns.slots();
    Element host = host(spec, patterns);
    Element tag = at("--tag", () -> patterns.parse(spec.hasTag() ? spec.getTag() : "loadctl"));
    Element process = pid.isEmpty() ? null : at("--pid", () -> patterns.parse(pid));
    Element msgid = spec.hasMsgid() ? at("--msgid", () -> patterns.parse(spec.getMsgid())) : null;
    KeptHeaders kept = KeptHeaders.of(text);
    ParsedContent content =
        new ParsedContent(
            text,
            textFlag,
            words,
            size,
            priorities,
            kept == null ? host : kept.host(host),
            kept == null ? tag : kept.tag(tag),
            kept == null ? process : kept.pid(process),
            kept == null ? msgid : kept.msgid(msgid),
            parameters(spec.getStructuredDataList(), patterns),
            Attribute.parseAll("--resource", spec.getResourcesList(), patterns),
            Attribute.parseAll("--attribute", spec.getAttributesList(), patterns));
    if (patterns.slots() > slots) {
      throw new BadInputException(
          "the functions stamp and padding belong in --pattern; for a stamp beside the text, use"
              + " --stamp-in field");
    }
    return content;
  }

  private static Element text(ContentSpec spec, Patterns patterns) {
    if (spec.hasPattern()) {
      Element text = patterns.parse(spec.getPattern()).withoutFinalNewline();
      if (text.equals(new Text("")) && spec.getSize().isEmpty()) {
        throw new BadInputException("it is empty; leave it out for random words");
      }
      return text;
    }
    if (!spec.getPreset().isEmpty()) {
      return patterns.parse(Preset.parse(spec.getPreset()).pattern());
    }
    // Padding is random words already.
    return spec.getSize().isEmpty() ? patterns.parse("words(3, 20)") : new Text("");
  }

  private static @Nullable Element host(ContentSpec spec, Patterns patterns) {
    int count = spec.getHosts();
    if (Integer.compareUnsigned(count, MAX_HOSTS) > 0) {
      throw new BadInputException("--hosts", "the limit is 1,000,000");
    }
    if (!spec.hasHost()) {
      return count == 0 ? null : Patterns.numbered("host-", count);
    }
    String host = spec.getHost();
    return at("--host", () -> count == 0 ? patterns.parse(host) : patterns.pool(count, host));
  }

  private static List<Fields.Parameter> parameters(List<String> given, Patterns patterns) {
    if (given.size() > MAX_PARAMETERS) {
      throw new BadInputException("--sd", "the limit is 256 parameters");
    }
    List<Fields.Parameter> parameters = new ArrayList<>();
    for (String text : given) {
      int equals = Math.max(0, text.indexOf('='));
      String key = text.substring(0, equals);
      String id = key.substring(0, Math.max(0, key.lastIndexOf('.')));
      String name = key.substring(key.lastIndexOf('.') + 1);
      if (!Headers.isSdName(id) || !Headers.isSdName(name)) {
        throw new BadInputException(
            "--sd",
            "\"%s\" is not ID.NAME=PATTERN, like origin.ip=ipv4; ID and NAME are up to 32 ASCII characters without space, ] and \""
                .formatted(text));
      }
      if (parameters.stream().anyMatch(p -> p.id().equals(id) && p.name().equals(name))) {
        throw new BadInputException("--sd", key + " is given twice");
      }
      Element value = at("--sd", () -> at(key, () -> patterns.parse(text.substring(equals + 1))));
      parameters.add(new Fields.Parameter(id, name, value));
    }
    return List.copyOf(parameters);
  }

  private static Replay replay(FileRef file, Replay.Options options, FileSource files) {
    return REPLAYS.get(
        Map.entry(file, options),
        () -> load("--replay", file, files, path -> Replay.open(path, options)));
  }

  private static Dictionary dictionary(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(Dictionary.MAX_FILE_BYTES + 1);
      if (bytes.length > Dictionary.MAX_FILE_BYTES) {
        throw new BadInputException("larger than the limit of 16 MiB");
      }
      return Dictionary.of(TextFiles.decode(bytes));
    }
  }

  /** Errors name the file as its user knows it, and not the local copy. */
  private static <T> T load(String flag, FileRef file, FileSource files, Loader<T> loader) {
    return at(
        flag + ", " + file.getName(),
        () -> {
          try {
            return loader.load(files.open(file));
          } catch (IOException e) {
            throw new BadInputException("cannot read it: " + TextFiles.reason(e));
          }
        });
  }

  private interface Loader<T> {
    T load(Path file) throws IOException;
  }
}
