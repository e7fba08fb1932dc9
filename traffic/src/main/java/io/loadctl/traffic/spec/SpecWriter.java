package io.loadctl.traffic.spec;

import static io.loadctl.traffic.input.BadInputException.require;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.Amounts;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.logfile.DayOrders;
import io.loadctl.traffic.profile.RateTable;
import java.util.Locale;

/**
 * Parses a key's text and puts it into its field of a run or a stream.
 *
 * @param settings all the keys, for one that says how another is read
 */
record SpecWriter(Message.Builder root, Settings.Files files, Settings settings) {
  void set(SpecKey key, String text) {
    String word = word(text);
    String path = key.path();
    switch (key.kind()) {
      case SWITCH -> put(path, truth(word));
      case TEXT -> text(key, text);
      case LIST -> put(path, text);
      case WORD -> put(path, word);
      case LABELS -> label(text);
      case COUNT -> put(path, counted(key, text));
      case SEED -> put(path, seed(word));
      case BYTES -> put(path, Amounts.bytes(text));
      case DURATION -> put(path, seconds(text));
      case PERCENT -> put(path, percent(word));
      case FILE -> put(path, files.add(text));
      case AGENTS -> {
        if (word.equals("all")) {
          put("all_agents", true);
        } else {
          put(path, counted(key, text));
        }
      }
      case RUN_TIME -> {
        if (word.equals("forever")) {
          put("load.forever", true);
        } else {
          put(path, seconds(text));
        }
      }
      case RATE_PER_AGENT -> {
        put(path, text);
        put("load.per_agent", true);
      }
      case INTERVAL -> {
        // 5m is five minutes, and 5M five million messages.
        if (text.strip().matches(".*[smhd]")) {
          put("wire.reconnect_every_s", seconds(text));
        } else {
          put(path, counted(key, text));
        }
      }
      case RATE_TABLE -> {
        String csv = files.text(text);
        RateTable.Options options =
            new RateTable.Options(
                other("shape-column"),
                RateTable.Values.parse(word(other("shape-values"))),
                DayOrders.parse(word(other("date-order"))));
        BadInputException.at(text, () -> RateTable.shapes(csv, options))
            .forEach(shape -> put(path, shape));
      }
    }
  }

  /** Clears each field that {@link #set} may write for this key. */
  void clear(SpecKey key) {
    clear(root, key.path());
    switch (key.kind()) {
      case AGENTS -> clear(root, "all_agents");
      case RUN_TIME -> clear(root, "load.forever");
      case RATE_PER_AGENT -> clear(root, "load.per_agent");
      case INTERVAL -> clear(root, "wire.reconnect_every_s");
      default -> {}
    }
  }

  /** A part that is left empty goes too, as if the key had never been set. */
  private static void clear(Message.Builder owner, String path) {
    String[] names = path.split("\\.", 2);
    FieldDescriptor field = owner.getDescriptorForType().findFieldByName(names[0]);
    if (names.length > 1) {
      clear(owner.getFieldBuilder(field), names[1]);
    }
    if (names.length == 1 || owner.getFieldBuilder(field).getAllFields().isEmpty()) {
      owner.clearField(field);
    }
  }

  private void text(SpecKey key, String text) {
    switch (key.name()) {
      case "shape-column", "shape-values" ->
          require(settings.first("shape-file").isPresent(), "it needs --shape-file");
      case "date-order" -> {
        if (settings.first("replay").isPresent()) {
          put(key.path(), word(text));
        } else {
          require(settings.first("shape-file").isPresent(), "it needs --replay or --shape-file");
        }
      }
      case "speed" -> put(key.path(), factor(text));
      default -> put(key.path(), text);
    }
  }

  /** The text of another key, or empty. */
  private String other(String name) {
    return settings.first(name).map(Settings.Value::text).orElse("");
  }

  private static String word(String text) {
    return text.strip().toLowerCase(Locale.ROOT);
  }

  private static double factor(String text) {
    String number = text.strip().replaceFirst("[xX]$", "");
    return Amounts.decimal(number, "\"" + text + "\" is not a number, like 10 or 0.5")
        .doubleValue();
  }

  private void put(String path, Object value) {
    Message.Builder owner = root;
    String[] names = path.split("\\.", -1);
    for (int i = 0; i < names.length - 1; i++) {
      owner = owner.getFieldBuilder(owner.getDescriptorForType().findFieldByName(names[i]));
    }
    FieldDescriptor field = owner.getDescriptorForType().findFieldByName(names[names.length - 1]);
    if (field.isRepeated()) {
      owner.addRepeatedField(field, value);
    } else if (field.getJavaType() == FieldDescriptor.JavaType.INT) {
      require((Long) value <= Integer.MAX_VALUE, value + " is too large");
      owner.setField(field, ((Long) value).intValue());
    } else {
      owner.setField(field, value);
    }
  }

  private void label(String text) {
    int equals = text.indexOf('=');
    require(equals > 0, "\"" + text + "\" is not a label; write it like zone=a");
    ((RunSpec.Builder) root)
        .putSelect(text.substring(0, equals).strip(), text.substring(equals + 1).strip());
  }

  /** A spec reads 0 as "the default", so a 0 that the user wrote must not slip through as that. */
  private static long counted(SpecKey key, String text) {
    long count = Amounts.count(text);
    require(count > 0 || key.name().equals("idle-connections"), "it must be at least 1");
    return count;
  }

  private static double seconds(String text) {
    return Durations.seconds(Durations.parse(text));
  }

  private static long seed(String word) {
    try {
      return Long.parseLong(word);
    } catch (NumberFormatException e) {
      throw new BadInputException("\"" + word + "\" is not a whole number of up to 18 digits");
    }
  }

  private static double percent(String word) {
    String number = word.replaceFirst("%$", "");
    return Amounts.decimal(number, "\"" + word + "\" is not a percentage, like 10%").doubleValue();
  }

  private static boolean truth(String word) {
    return switch (word) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw new BadInputException("\"" + word + "\" is neither true nor false");
    };
  }
}
