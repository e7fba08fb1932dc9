package io.loadctl.observer.watch;

import static io.loadctl.observer.watch.ProcessCpuTime.TICK_ERROR_NANOS;
import static io.loadctl.observer.watch.ProcessCpuTime.TICK_NANOS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Some processes and all their descendants, read from {@code /proc}.
 *
 * <p>When a child ends, the kernel adds its whole CPU time to its parent's time for children. Say a
 * worker had 3 s at the last reading and ends with 3.2 s: its parent's time for children grows by
 * 3.2 s, of which only 0.2 s is new. A child that lived between two readings is counted that way
 * too.
 */
final class ProcessTree implements UsageSource {

  /** The kernel cuts a process's name to this. */
  private static final int NAME_LENGTH = 15;

  private static final Pattern RESIDENT = Pattern.compile("VmRSS:\\s+(\\d+) kB");

  private final Path proc;
  private final Predicate<Stat> isRoot;
  private Map<Integer, Stat> members = Map.of();
  private Map<Integer, ProcessCpuTime> times = Map.of();

  /** By parent: time of ended children that is counted here, and is not yet in its ticks. */
  private Map<Integer, Long> countedAhead = Map.of();

  /** Every process at the last reading, or null before the first. */
  private @Nullable Map<Integer, Stat> everyone;

  /** From proc_pid_stat(5). A process id may be used again, but not with the same start. */
  private record Stat(
      int pid, String name, int parent, long own, long children, long start, boolean zombie) {
    boolean isIn(Map<Integer, Stat> processes) {
      Stat other = processes.get(pid);
      return other != null && other.start == start;
    }
  }

  private ProcessTree(Path proc, Predicate<Stat> isRoot) {
    this.proc = proc;
    this.isRoot = isRoot;
  }

  static ProcessTree ofPid(Path proc, int pid) throws IOException {
    long start = stat(proc, pid).map(Stat::start).orElse(-1L);
    return new ProcessTree(proc, stat -> stat.pid == pid && stat.start == start);
  }

  static ProcessTree named(Path proc, String name) {
    String cut = name.substring(0, Math.min(name.length(), NAME_LENGTH));
    long self = ProcessHandle.current().pid();
    return new ProcessTree(proc, stat -> stat.name.equals(cut) && stat.pid != self);
  }

  @Override
  public Optional<Usage> read() throws IOException {
    Map<Integer, Stat> all = scan();
    Map<Integer, Stat> now = membersAmong(all);
    long memory = 0;
    Map<Integer, ProcessCpuTime> timesNow = new HashMap<>();
    for (Stat stat : now.values()) {
      memory += residentBytes(stat.pid);
      timesNow.put(stat.pid, timeOf(stat));
    }
    long nanos =
        everyone == null ? 0 : ownNanos(everyone, now, timesNow) + childrensNanos(everyone, now);
    times = timesNow;
    everyone = all;
    members = now;
    if (nanos == 0 && now.values().stream().allMatch(Stat::zombie)) {
      return Optional.empty();
    }
    return Optional.of(new Usage((double) nanos / 1e9, memory));
  }

  private ProcessCpuTime timeOf(Stat stat) throws IOException {
    Map<String, Long> threads = new HashMap<>();
    try (DirectoryStream<Path> folders =
        Files.newDirectoryStream(proc.resolve(stat.pid + "/task"))) {
      for (Path thread : folders) {
        String nanos = text(thread.resolve("schedstat")).split(" ", 2)[0];
        if (nanos.matches("[1-9]\\d*")) {
          threads.put(thread.getFileName().toString(), Long.parseLong(nanos));
        }
      }
    } catch (NoSuchFileException | AccessDeniedException | DirectoryIteratorException e) {
      // It has just ended, or its threads are hidden. Its ticks still count.
    }
    ProcessCpuTime earlier = stat.isIn(members) ? times.get(stat.pid) : null;
    return earlier == null
        ? ProcessCpuTime.first(stat.own, threads)
        : earlier.next(stat.own, threads);
  }

  /** The own time of a process of the last reading. */
  private long lastNanos(Stat stat) {
    ProcessCpuTime time = times.get(stat.pid);
    return time == null ? stat.own * TICK_NANOS : time.nanos();
  }

  private long ownNanos(
      Map<Integer, Stat> before, Map<Integer, Stat> now, Map<Integer, ProcessCpuTime> timesNow) {
    return timesNow.values().stream().mapToLong(ProcessCpuTime::nanos).sum()
        - before.values().stream().filter(stat -> stat.isIn(now)).mapToLong(this::lastNanos).sum();
  }

  private long childrensNanos(Map<Integer, Stat> before, Map<Integer, Stat> now) {
    Map<Integer, Long> counted = new HashMap<>(countedAhead);
    for (Stat ended : members.values()) {
      if (!ended.isIn(now)) {
        Stat heir = members.get(ended.parent);
        while (heir != null && !heir.isIn(now)) {
          heir = members.get(heir.parent);
        }
        if (heir != null) {
          counted.merge(heir.pid, lastNanos(ended) + ended.children * TICK_NANOS, Long::sum);
        }
      }
    }
    long nanos = 0;
    countedAhead = new HashMap<>();
    for (Stat stat : now.values()) {
      Stat earlier = stat.isIn(before) ? before.get(stat.pid) : null;
      long children = stat.children - (earlier == null ? 0 : earlier.children);
      long added = children * TICK_NANOS - counted.getOrDefault(stat.pid, 0L);
      nanos += Math.max(0, added);
      countedAhead.put(stat.pid, Math.min(Math.max(0, -added), TICK_ERROR_NANOS));
    }
    return nanos;
  }

  /** A member stays one when its parent ends, as a daemon's does. */
  private Map<Integer, Stat> membersAmong(Map<Integer, Stat> all) {
    Map<Integer, List<Stat>> byParent = new HashMap<>();
    Deque<Stat> open = new ArrayDeque<>();
    for (Stat stat : all.values()) {
      byParent.computeIfAbsent(stat.parent, first -> new ArrayList<>()).add(stat);
      if (isRoot.test(stat) || stat.isIn(members)) {
        open.add(stat);
      }
    }
    Map<Integer, Stat> found = new HashMap<>();
    while (!open.isEmpty()) {
      Stat stat = open.remove();
      if (found.putIfAbsent(stat.pid, stat) == null) {
        open.addAll(byParent.getOrDefault(stat.pid, List.of()));
      }
    }
    return found;
  }

  private Map<Integer, Stat> scan() throws IOException {
    Map<Integer, Stat> all = new HashMap<>();
    try (DirectoryStream<Path> folders = Files.newDirectoryStream(proc, "[0-9]*")) {
      for (Path folder : folders) {
        stat(proc, Integer.parseInt(folder.getFileName().toString()))
            .ifPresent(stat -> all.put(stat.pid, stat));
      }
    } catch (NoSuchFileException e) {
      // Without /proc there is no process to be seen.
    } catch (DirectoryIteratorException e) {
      throw new IOException(e.getMessage(), e);
    }
    return all;
  }

  private static Optional<Stat> stat(Path proc, int pid) throws IOException {
    String line = text(proc.resolve(pid + "/stat"));
    // The name may hold spaces and brackets.
    int nameEnd = line.lastIndexOf(')');
    if (nameEnd < 0) {
      return Optional.empty();
    }
    String[] fields = line.substring(nameEnd + 2).split(" ", 21);
    return Optional.of(
        new Stat(
            pid,
            line.substring(line.indexOf('(') + 1, nameEnd),
            Integer.parseInt(fields[1]),
            Long.parseLong(fields[11]) + Long.parseLong(fields[12]),
            Long.parseLong(fields[13]) + Long.parseLong(fields[14]),
            Long.parseLong(fields[19]),
            fields[0].equals("Z")));
  }

  private long residentBytes(int pid) throws IOException {
    Matcher resident = RESIDENT.matcher(text(proc.resolve(pid + "/status")));
    return resident.find() ? Long.parseLong(resident.group(1)) * 1024 : 0;
  }

  /**
   * Empty for a process that has just ended, or is hidden from this user. One that still runs must
   * not be left out, or the next reading would count all the CPU time of its life as new.
   */
  private static String text(Path file) throws IOException {
    try {
      return new String(Files.readAllBytes(file), ISO_8859_1);
    } catch (NoSuchFileException | AccessDeniedException e) {
      return "";
    } catch (IOException e) {
      // A process that ends during the read gives an error of no special type.
      if (Files.isReadable(file)) {
        throw e;
      }
      return "";
    }
  }
}
