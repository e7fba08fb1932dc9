package io.loadctl.acceptance;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.Location;
import io.loadctl.protocols.transport.LoopTasks;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.targets.Descriptor;
import io.loadctl.traffic.targets.Descriptors;
import io.netty.util.concurrent.EventExecutor;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  /** Of the generated classes only the names matter, and reading them would double the time. */
  private static final List<String> GENERATED = new ArrayList<>();

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ArchitectureTest::isToBeRead)
          .importPackages("io.loadctl");

  private static boolean isToBeRead(Location location) {
    if (location.contains("/proto/v1/")) {
      GENERATED.add(location.asURI().toString().replaceAll(".*/|\\.class$", ""));
      return false;
    }
    return !location.contains("/test-classes/") && !location.contains("testkit");
  }

  @ParameterizedTest
  @CsvSource({
    "proto, ''",
    "runtime, proto",
    "traffic, proto",
    "protocols, proto runtime traffic",
    "agent, proto runtime traffic protocols",
    "observer, proto runtime traffic protocols",
    "coordinator, proto runtime traffic"
  })
  void aModuleUsesOnlyThoseBelowIt(String module, String allowed) {
    List<String> modules = List.of((module + " " + allowed).split(" "));

    assertThat(dependencies().filter(use -> moduleOf(use.getOriginClass()).equals(module)))
        .isNotEmpty()
        .filteredOn(use -> !modules.contains(moduleOf(use.getTargetClass())))
        .isEmpty();
  }

  @Test
  void noPackageIsInACycle() {
    slices().matching("io.loadctl.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void aProtocolsPackageIsUsedOnlyByTheRegistryAndByProtocolsBuiltOnIt() {
    Set<String> homes =
        Descriptors.of(Descriptor.class)
            .map(each -> each.getClass().getPackageName())
            .collect(Collectors.toSet());

    assertThat(
            dependencies()
                .filter(use -> homes.contains(use.getTargetClass().getPackageName()))
                .map(
                    use ->
                        use.getOriginClass().getPackageName()
                            + " "
                            + use.getTargetClass().getPackageName())
                .map(pair -> pair.replace("io.loadctl.protocols.", ""))
                .filter(pair -> !pair.matches("registry .*|(\\S+) \\1"))
                .distinct())
        .containsExactlyInAnyOrder("http elasticsearch", "journald unix");
  }

  private static Stream<Dependency> dependencies() {
    return PRODUCT.stream()
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
        .filter(use -> use.getTargetClass().getName().startsWith("io.loadctl."));
  }

  private static String moduleOf(JavaClass type) {
    return type.getName().split("\\.", -1)[2];
  }

  @Test
  void trafficHasNoSocketsThreadsOrClocks() {
    noClasses()
        .that()
        .resideInAPackage("io.loadctl.traffic..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "io\\.(netty|grpc)\\..*|java\\.n.*Socket.*|java\\.lang\\.Thread|.*Executor.*")
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Instant.class, "now")
        .check(PRODUCT);
  }

  @Test
  void aRunsLifeKnowsNoNetworkAndNoDisk() {
    noClasses()
        .that()
        .resideInAnyPackage("io.loadctl.coordinator.quota..", "io.loadctl.coordinator.run..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("com.hazelcast..", "java.sql..", "io.grpc.netty..", "java.nio.file..")
        .check(PRODUCT);
  }

  @Test
  void noTwoClassesShareAName() {
    Stream<String> written =
        PRODUCT.stream()
            .filter(type -> type.isTopLevelClass() && !type.getName().endsWith("package-info"))
            .map(JavaClass::getSimpleName);

    assertThat(Stream.concat(written, GENERATED.stream().distinct()))
        .contains("Run", "RunReport")
        .doesNotHaveDuplicates();
  }

  @Test
  void oneFactoryMakesEveryThread() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(DaemonThreads.class)
        .should()
        .callConstructorWhere(
            target(owner(nameMatching("java\\.lang\\.Thread|.*\\.DefaultThreadFactory"))))
        .check(PRODUCT);
  }

  @Test
  void noTransportLeavesATasksFailureToTheEventLoop() {
    noClasses()
        .that()
        .resideInAPackage("io.loadctl.protocols..")
        .and()
        .doNotBelongToAnyOf(LoopTasks.class)
        .should()
        .callMethodWhere(
            target(owner(assignableTo(EventExecutor.class)))
                .and(target(nameMatching("execute|submit|schedule.*"))))
        .check(PRODUCT);
  }

  @Test
  void nothingUsesJavaSerialization() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .haveNameMatching("java\\.io\\.Object(In|Out)putStream")
        .check(PRODUCT);
  }
}
