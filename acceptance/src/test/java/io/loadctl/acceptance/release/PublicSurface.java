package io.loadctl.acceptance.release;

import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.loadctl.cli.Commands;
import io.loadctl.cli.exit.ExitCode;
import io.loadctl.traffic.spec.SpecKeys;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Lists what users can rely on in the build on the class path, one fact on each line. Run its
 * {@code main} with a release's jars to write that release's lists.
 */
final class PublicSurface {
  private final List<? extends Class<?>> classes =
      new ClassFileImporter()
              .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
              .withImportOption(location -> !location.contains("testkit"))
              .importPackages("io.loadctl")
              .stream()
              .map(JavaClass::reflect)
              .filter(PublicSurface::isVisible)
              .toList();

  public static void main(String[] args) throws IOException {
    for (Map.Entry<String, SortedSet<String>> list : new PublicSurface().lists().entrySet()) {
      Files.write(Path.of(args[0], list.getKey() + ".txt"), list.getValue());
    }
  }

  Map<String, SortedSet<String>> lists() {
    return Map.of(
        "commands", commands(), "scenario-keys", scenarioKeys(), "proto", proto(), "java", java());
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
        .flatMap(key -> SpecKeys.spellings(key).stream().map(name -> name + " " + key.path()))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** A report's JSON has the names of its message, so these lines hold the report's fields too. */
  private SortedSet<String> proto() {
    SortedSet<String> lines = new TreeSet<>();
    for (Class<?> type : classes) {
      if (isGenerated(type) && descriptor(type) instanceof FileDescriptor file) {
        file.getMessageTypes().forEach(message -> addMessage(message, lines));
        file.getEnumTypes().forEach(values -> addEnum(values, lines));
        file.getServices().stream()
            .flatMap(service -> service.getMethods().stream())
            .map(
                call ->
                    "rpc %s(%s%s) returns (%s%s)"
                        .formatted(
                            call.getFullName(),
                            call.isClientStreaming() ? "stream " : "",
                            call.getInputType().getName(),
                            call.isServerStreaming() ? "stream " : "",
                            call.getOutputType().getName()))
            .forEach(lines::add);
      }
    }
    return lines;
  }

  private static void addMessage(Descriptor message, SortedSet<String> lines) {
    for (FieldDescriptor field : message.getFields()) {
      FieldDescriptorProto declared = field.toProto();
      String label = field.isRepeated() ? "repeated " : field.hasPresence() ? "optional " : "";
      String type = declared.hasTypeName() ? declared.getTypeName() : field.getType().name();
      lines.add(field.getFullName() + " = " + field.getNumber() + " " + label + type);
    }
    message.getNestedTypes().forEach(nested -> addMessage(nested, lines));
    message.getEnumTypes().forEach(values -> addEnum(values, lines));
  }

  private static void addEnum(EnumDescriptor values, SortedSet<String> lines) {
    values.getValues().forEach(value -> lines.add(value.getFullName() + " = " + value.getNumber()));
  }

  private SortedSet<String> java() {
    SortedSet<String> lines = new TreeSet<>();
    classes.stream().filter(type -> !isGenerated(type)).forEach(type -> addType(type, lines));
    return lines;
  }

  private static void addType(Class<?> type, SortedSet<String> lines) {
    String name = shortName(type.getName());
    lines.add(name + (type.isInterface() ? " interface" : " class"));
    Stream.concat(Stream.ofNullable(type.getSuperclass()), Arrays.stream(type.getInterfaces()))
        .filter(parent -> parent != Object.class && isVisible(parent))
        .forEach(parent -> lines.add(name + " is " + shortName(parent.getName())));
    Arrays.stream(type.getDeclaredFields())
        .filter(field -> isVisible(field.getModifiers()))
        .forEach(
            field ->
                lines.add(
                    name + " " + field.getName() + ": " + shortName(field.getType().getName())));
    Stream.<Executable>concat(
            Arrays.stream(type.getDeclaredConstructors()), Arrays.stream(type.getDeclaredMethods()))
        .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
        .forEach(member -> lines.add(name + " " + signature(member)));
    if (type.isInterface() && !type.isSealed()) {
      // One more abstract method would break those who implement it.
      Arrays.stream(type.getDeclaredMethods())
          .filter(method -> Modifier.isAbstract(method.getModifiers()))
          .forEach(method -> lines.add(name + " requires " + signature(method)));
    }
  }

  private static String signature(Executable member) {
    String parameters =
        Arrays.stream(member.getGenericParameterTypes())
            .map(parameter -> shortName(parameter.getTypeName()))
            .collect(Collectors.joining(", ", "(", ")"));
    return member instanceof Method method
        ? (Modifier.isStatic(method.getModifiers()) ? "static " : "")
            + method.getName()
            + parameters
            + ": "
            + shortName(method.getGenericReturnType().getTypeName())
        : "new" + parameters;
  }

  private static String shortName(String name) {
    return name.replace("io.loadctl.", "").replace("java.lang.", "");
  }

  private static boolean isGenerated(Class<?> type) {
    return type.getPackageName().equals("io.loadctl.proto.v1");
  }

  private static boolean isVisible(Class<?> type) {
    Class<?> outer = type.getDeclaringClass();
    return isVisible(type.getModifiers()) && (outer == null || isVisible(outer));
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }

  private static Object descriptor(Class<?> type) {
    try {
      return type.getMethod("getDescriptor").invoke(null);
    } catch (NoSuchMethodException e) {
      return "none";
    } catch (ReflectiveOperationException e) {
      throw new AssertionError(e);
    }
  }

  private static Object constant(Field field) {
    try {
      return field.get(null);
    } catch (IllegalAccessException e) {
      throw new AssertionError(e);
    }
  }
}
