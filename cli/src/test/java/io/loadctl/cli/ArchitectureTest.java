package io.loadctl.cli;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.loadctl.agent.transport.LoopTasks;
import io.loadctl.proto.process.DaemonThreads;
import io.netty.util.concurrent.EventExecutor;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .withImportOption(location -> !location.contains("/proto/v1/"))
          .importPackages("io.loadctl");

  @Test
  void modulesDependOnlyDownward() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("proto")
        .definedBy("io.loadctl.proto..")
        .layer("traffic")
        .definedBy("io.loadctl.traffic..")
        .layer("agent")
        .definedBy("io.loadctl.agent..")
        .layer("coordinator")
        .definedBy("io.loadctl.coordinator..")
        .layer("cli")
        .definedBy("io.loadctl.cli..")
        .whereLayer("proto")
        .mayNotAccessAnyLayer()
        .whereLayer("traffic")
        .mayOnlyAccessLayers("proto")
        .whereLayer("agent")
        .mayOnlyAccessLayers("proto", "traffic")
        .whereLayer("coordinator")
        .mayOnlyAccessLayers("proto", "traffic")
        .check(PRODUCT);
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
  void noPackagePrivateClassSharesItsNameWithAnother() {
    Map<String, List<JavaClass>> byName =
        new ClassFileImporter()
                .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                .withImportOption(location -> !location.contains("testkit"))
                .importPackages("io.loadctl")
                .stream()
                .filter(type -> type.isTopLevelClass() && !type.getName().endsWith("package-info"))
                .collect(groupingBy(JavaClass::getSimpleName));

    assertThat(byName.values())
        .filteredOn(same -> same.size() > 1)
        .filteredOn(
            same -> same.stream().anyMatch(t -> !t.getModifiers().contains(JavaModifier.PUBLIC)))
        .isEmpty();
  }

  @Test
  void oneFactoryMakesEveryThread() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(DaemonThreads.class)
        .and()
        .resideOutsideOfPackage("io.loadctl.testkit..")
        .should()
        .callConstructorWhere(
            target(owner(nameMatching("java\\.lang\\.Thread|.*\\.DefaultThreadFactory"))))
        .check(PRODUCT);
  }

  @Test
  void noTransportLeavesATasksFailureToTheEventLoop() {
    noClasses()
        .that()
        .resideInAPackage("io.loadctl.agent.transport..")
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
