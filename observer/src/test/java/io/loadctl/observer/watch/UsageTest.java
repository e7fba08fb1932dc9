package io.loadctl.observer.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.within;

import io.loadctl.observer.watch.UsageSource.Usage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On files laid out as the kernel's are. The command's own test reads the real ones. */
class UsageTest {
  @TempDir Path root;

  @Test
  void aChildsTimeCountsOnceWhenItsParentInheritsIt() throws IOException {
    process(10, "a (b) c", 1, 500, 0);
    process(11, "worker", 10, 100, 0);
    process(12, "other", 1, 900, 0);
    ProcessTree tree = ProcessTree.named(root, "a (b) c");
    assertThat(tree.read()).contains(new Usage(0, 2 * 4096));

    process(11, "worker", 10, 300, 0);
    assertThat(tree.read()).contains(new Usage(2, 2 * 4096));

    end(11);
    process(10, "a (b) c", 1, 530, 320);
    assertThat(tree.read()).contains(new Usage(0.5, 4096));
  }

  @Test
  void aNameIsFollowedThroughARestartAndAnIdIsNot() throws IOException {
    process(10, "a-name-of-fifte", 1, 500, 0);
    ProcessTree byName = ProcessTree.named(root, "a-name-of-fifteen-and-more");
    ProcessTree byId = ProcessTree.ofPid(root, 10);
    assertThat(List.of(byName.read(), byId.read())).allMatch(Optional::isPresent);

    end(10);
    assertThat(byName.read()).isEmpty();

    process(20, "a-name-of-fifte", 1, 25, 0);
    assertThat(byName.read()).contains(new Usage(0.25, 4096));
    assertThat(byId.read()).isEmpty();
  }

  @Test
  void lessThanATickIsReadFromTheThreads() throws IOException {
    process(10, "light", 1, 500, 0);
    write("10/task/10/schedstat", "3000000000 7 7");
    ProcessTree tree = ProcessTree.named(root, "light");
    tree.read();

    write("10/task/10/schedstat", "3001500000 7 7");
    write("10/task/11/schedstat", "250000 7 7");
    assertThat(tree.read()).contains(new Usage(0.00175, 4096));
  }

  @Test
  void aThreadThatLivedBetweenTwoReadingsCountsToWithinTwoTicks() throws IOException {
    process(10, "busy", 1, 500, 0);
    write("10/task/10/schedstat", "5000000000 7 7");
    ProcessTree tree = ProcessTree.named(root, "busy");
    tree.read();

    process(10, "busy", 1, 600, 0);
    assertThat(tree.read()).contains(new Usage(0.98, 4096));
  }

  @Test
  void childrenOfLessThanATickCountOnce() throws IOException {
    process(10, "parent", 1, 0, 0);
    ProcessTree tree = ProcessTree.named(root, "parent");
    double seconds = tree.read().orElseThrow().cpuSeconds();

    for (int child = 1; child <= 10; child++) {
      process(10 + child, "child", 10, 0, 0);
      write((10 + child) + "/task/1/schedstat", "4000000 7 7");
      seconds += tree.read().orElseThrow().cpuSeconds();
      end(10 + child);
      process(10, "parent", 1, 0, 4 * child / 10);
      seconds += tree.read().orElseThrow().cpuSeconds();
    }

    assertThat(seconds).isCloseTo(0.04, within(1e-9));
  }

  @Test
  void aCgroupThatIsMadeAnewCountsFromZero() throws IOException {
    write("cgroup.controllers", "cpu memory");
    write("a.service/cpu.stat", "usage_usec 7000000\nuser_usec 1");
    write("a.service/memory.current", "9000");
    write("a.service/memory.stat", "active_file 5\ninactive_file 1000");
    ControlGroup group = new ControlGroup(root, root + "/a.service");
    assertThat(group.read()).contains(new Usage(0, 8000));

    write("a.service/cpu.stat", "usage_usec 7500000");
    assertThat(group.read()).contains(new Usage(0.5, 8000));
    write("a.service/cpu.stat", "usage_usec 250000");
    assertThat(group.read()).contains(new Usage(0.25, 8000));
  }

  @Test
  void aCgroupOfVersionOneIsReadFromBothControllers() throws IOException {
    write("cpuacct/a/cpuacct.usage", "1000000000");
    write("memory/a/memory.usage_in_bytes", "9000");
    write("memory/a/memory.stat", "inactive_file 1\ntotal_inactive_file 2000");
    ControlGroup group = new ControlGroup(root, "/a");
    group.read();

    write("cpuacct/a/cpuacct.usage", "3000000000");
    assertThat(group.read()).contains(new Usage(2, 7000));
    assertThat(new ControlGroup(root, "b").read()).isEmpty();
  }

  @Test
  void theSecondsAddUpToAllThatWasUsedAndAnAbsenceIsAGap() {
    Iterator<Double> used = List.of(0.0, 0.5, 1.0, -1.0, -1.0, 0.25).iterator();
    UsageSampler sampler =
        new UsageSampler(
            "pid:1", () -> Optional.of(used.next()).filter(s -> s >= 0).map(s -> new Usage(s, 1)));
    Map<Long, Double> cpu = new TreeMap<>();
    Sampler.Output output = cpuInto(cpu);

    for (long millis : new long[] {0, 500, 1500, 2000, 3000}) {
      sampler.sample(millis * 1_000_000, output);
    }
    sampler.finish(3_500_000_000L, output);

    assertThat(cpu).isEqualTo(Map.of(0L, 1.0, 1L, 0.5, 3L, 0.25));
  }

  @Test
  void aProcessThatCouldNotBeReadOnceIsNotTakenForANewOne() throws IOException {
    process(10, "old", 1, 360_000, 0);
    ProcessTree tree = ProcessTree.named(root, "old");
    tree.read();

    readWhileUnreadable("10/stat", tree);

    process(10, "old", 1, 360_050, 0);
    assertThat(tree.read()).contains(new Usage(0.5, 4096));
  }

  @Test
  void aCgroupThatCouldNotBeReadOnceIsNotTakenForANewOne() throws IOException {
    write("cgroup.controllers", "cpu memory");
    write("a/cpu.stat", "usage_usec 3600000000");
    write("a/memory.current", "9000");
    write("a/memory.stat", "inactive_file 1000");
    ControlGroup group = new ControlGroup(root, "a");
    group.read();

    readWhileUnreadable("a/cpu.stat", group);

    write("a/cpu.stat", "usage_usec 3600500000");
    assertThat(group.read()).contains(new Usage(0.5, 8000));
  }

  @Test
  void theCpuTimeAfterAFailedReadingIsSpreadOverAllTheTimeSinceTheLastGoodOne() {
    Iterator<Double> used = List.of(0.0, -1.0, 3.0).iterator();
    UsageSampler sampler =
        new UsageSampler(
            "pid:1",
            () -> {
              double seconds = used.next();
              if (seconds < 0) {
                throw new IOException("too many open files");
              }
              return Optional.of(new Usage(seconds, 1));
            });
    Map<Long, Double> cpu = new TreeMap<>();

    sampler.sample(0, cpuInto(cpu));
    sampler.sample(1_000_000_000, cpuInto(cpu));
    sampler.finish(2_000_000_000, cpuInto(cpu));

    assertThat(cpu).isEqualTo(Map.of(0L, 1.5, 1L, 1.5));
  }

  private static Sampler.Output cpuInto(Map<Long, Double> cpu) {
    return (series, second, value) -> {
      if (series.getName().equals("cpu")) {
        assertThat(cpu.put(second, value)).isNull();
      }
    };
  }

  /** Reads once with a folder in the file's place, which exists and cannot be read. */
  private void readWhileUnreadable(String name, UsageSource source) throws IOException {
    Path file = root.resolve(name);
    Files.delete(file);
    Files.createDirectory(file);
    assertThatIOException().isThrownBy(source::read);
    Files.delete(file);
  }

  private void process(int pid, String name, int parent, int own, int children) throws IOException {
    write(
        pid + "/stat",
        "%d (%s) S %d 0 0 0 -1 0 0 0 0 0 %d 0 0 %d 20 0 1 0 %d 0 0"
            .formatted(pid, name, parent, own, children, 1000 + pid));
    write(pid + "/status", "Name:\tx\nVmRSS:\t       4 kB\n");
  }

  private void end(int pid) throws IOException {
    Files.delete(root.resolve(pid + "/stat"));
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(root.resolve(name).getParent());
    Files.writeString(root.resolve(name), text + "\n");
  }
}
