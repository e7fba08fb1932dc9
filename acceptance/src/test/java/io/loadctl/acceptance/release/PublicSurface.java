package io.loadctl.acceptance.release;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import io.loadctl.cli.Commands;
import io.loadctl.cli.exit.ExitCode;
import io.loadctl.proto.v1.AgentInfo;
import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.ComparedRun;
import io.loadctl.proto.v1.DeltaRecord;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.ScheduleInfo;
import io.loadctl.proto.v1.ScheduleRecord;
import io.loadctl.proto.v1.SinkInfo;
import io.loadctl.traffic.spec.SpecKeys;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Lists what users can rely on in the build on the class path, one fact on each line. Run its
 * {@code main} with a release's jars to write that release's lists.
 */
final class PublicSurface {

  public static void main(String[] args) throws IOException {
    for (Map.Entry<String, SortedSet<String>> list : new PublicSurface().lists().entrySet()) {
      Files.write(Path.of(args[0], list.getKey() + ".txt"), list.getValue());
    }
  }

  Map<String, SortedSet<String>> lists() {
    return Map.of(
        "commands",
        commands(),
        "scenario-keys",
        scenarioKeys(),
        "report-fields",
        reportFields(),
        "stored-fields",
        storedFields());
  }

  private static SortedSet<String> commands() {
    SortedSet<String> lines = new TreeSet<>();
    addCommand(Commands.all(), lines);
    for (Field code : ExitCode.class.getFields()) {
      lines.add("exit " + code.getName() + " " + constant(code));
    }
    return lines;
  }

  private static void addCommand(CommandLine command, SortedSet<String> lines) {
    String name = command.getCommandSpec().qualifiedName();
    lines.add(name);
    for (OptionSpec option : command.getCommandSpec().options()) {
      String value =
          option.arity().max() == 0 ? "" : option.isMultiValue() ? " VALUE..." : " VALUE";
      String preset = option.defaultValue() == null ? "" : " = " + option.defaultValue();
      Arrays.stream(option.names()).forEach(flag -> lines.add(name + " " + flag + value + preset));
    }
    command
        .getCommandSpec()
        .positionalParameters()
        .forEach(operand -> lines.add(name + " operand " + operand.index()));
    command.getSubcommands().values().forEach(child -> addCommand(child, lines));
  }

  private static SortedSet<String> scenarioKeys() {
    return SpecKeys.ALL.stream()
        .flatMap(key -> SpecKeys.spellings(key).stream().map(name -> name + " " + key.kind()))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** The names in JSON that commands and routes print. A spec is shown as it is stored. */
  private static SortedSet<String> reportFields() {
    SortedSet<String> lines = new TreeSet<>();
    Set<Descriptor> types = new HashSet<>(Set.of(RunSpec.getDescriptor()));
    Stream.of(
            RunReport.getDescriptor(),
            CapacityReport.getDescriptor(),
            ComparedRun.getDescriptor(),
            AgentInfo.getDescriptor(),
            SinkInfo.getDescriptor(),
            ScheduleInfo.getDescriptor())
        .forEach(root -> addWithParts(root, types));
    types.remove(RunSpec.getDescriptor());
    for (Descriptor type : types) {
      type.getFields()
          .forEach(field -> lines.add(type.getName() + "." + field.getName() + " " + kind(field)));
    }
    return lines;
  }

  /** The numbers in what a data directory holds. A field that is gone must be reserved. */
  private static SortedSet<String> storedFields() {
    SortedSet<String> lines = new TreeSet<>();
    Set<Descriptor> types = new HashSet<>();
    Stream.of(
            RunReport.getDescriptor(),
            RunRecord.getDescriptor(),
            DeltaRecord.getDescriptor(),
            ScheduleRecord.getDescriptor())
        .forEach(root -> addWithParts(root, types));
    for (Descriptor type : types) {
      type.getFields()
          .forEach(
              field -> lines.add(type.getName() + " " + field.getNumber() + " " + kind(field)));
      type.toProto().getReservedRangeList().stream()
          .flatMapToInt(range -> IntStream.range(range.getStart(), range.getEnd()))
          .forEach(number -> lines.add(type.getName() + " " + number + " reserved"));
    }
    return lines;
  }

  private static void addWithParts(Descriptor type, Set<Descriptor> types) {
    if (types.add(type)) {
      type.getFields().stream()
          .filter(field -> field.getType() == FieldDescriptor.Type.MESSAGE)
          .forEach(field -> addWithParts(field.getMessageType(), types));
    }
  }

  private static String kind(FieldDescriptor field) {
    return (field.isRepeated() ? "repeated " : "") + field.getType();
  }

  private static Object constant(Field field) {
    try {
      return field.get(null);
    } catch (IllegalAccessException e) {
      throw new AssertionError(e);
    }
  }
}
