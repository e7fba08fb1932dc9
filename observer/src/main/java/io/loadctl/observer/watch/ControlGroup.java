package io.loadctl.observer.watch;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;

/**
 * A cgroup of version 2 or 1. Its memory is the working set, as Kubernetes counts it: all that it
 * is charged for, less the file cache that the kernel can drop at once.
 */
final class ControlGroup implements UsageSource {
  private final Path root;
  private final String path;
  private double lastCpuSeconds = Double.NaN;

  /** The path is below the root, or begins with it. */
  ControlGroup(Path root, String path) {
    this.root = root;
    Path given = Path.of(path);
    this.path =
        given.startsWith(root)
            ? withoutController(root.relativize(given).toString())
            : path.replaceFirst("^/+", "");
  }

  private String withoutController(String below) {
    return Files.exists(root.resolve("cgroup.controllers"))
        ? below
        : below.replaceFirst("^(cpu|cpuacct|cpu,cpuacct|memory|systemd)(/|$)", "");
  }

  @Override
  public Optional<Usage> read() throws IOException {
    try {
      Usage total = Files.exists(root.resolve("cgroup.controllers")) ? version2() : version1();
      double before = Double.isNaN(lastCpuSeconds) ? total.cpuSeconds() : lastCpuSeconds;
      lastCpuSeconds = total.cpuSeconds();
      // A service's restart makes its cgroup anew, and the count begins again.
      double used = total.cpuSeconds() < before ? total.cpuSeconds() : total.cpuSeconds() - before;
      return Optional.of(new Usage(used, total.memoryBytes()));
    } catch (NoSuchFileException e) {
      lastCpuSeconds = 0;
      return Optional.empty();
    } catch (NumberFormatException e) {
      throw new IOException("the cgroup's files have an unknown form", e);
    }
  }

  private Usage version2() throws IOException {
    Path group = root.resolve(path);
    return new Usage(
        value(group.resolve("cpu.stat"), "usage_usec ") / 1e6,
        workingSet(group, "memory.current", "inactive_file "));
  }

  private Usage version1() throws IOException {
    return new Usage(
        value(root.resolve("cpuacct").resolve(path).resolve("cpuacct.usage"), "") / 1e9,
        workingSet(
            root.resolve("memory").resolve(path), "memory.usage_in_bytes", "total_inactive_file "));
  }

  private static long workingSet(Path group, String usage, String inactive) throws IOException {
    return Math.max(
        0, value(group.resolve(usage), "") - value(group.resolve("memory.stat"), inactive));
  }

  private static long value(Path file, String key) throws IOException {
    for (String line : Files.readAllLines(file)) {
      if (line.startsWith(key)) {
        return Long.parseLong(line.substring(key.length()).strip());
      }
    }
    throw new IOException(file + " has no " + key);
  }
}
