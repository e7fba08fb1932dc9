package io.loadctl.testkit;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A {@link Receiver} in a process of its own, which can thus lie in another network. */
public final class ReceiverProcess implements AutoCloseable {
  private final Child process;

  ReceiverProcess(Network.Host host) {
    ProcessBuilder command =
        new ProcessBuilder(
            Programs.java(),
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-cp",
            System.getProperty("java.class.path"),
            ReceiverProcess.class.getName(),
            host.address());
    process = Child.start(host.place(command)).awaitStart("tcp://");
  }

  /** Prints its URL, and then its counts for each byte of input. */
  public static void main(String[] args) throws IOException {
    try (Receiver receiver = Receiver.tcp(args[0], 0).keeping()) {
      System.out.println(receiver.url());
      while (System.in.read() >= 0) {
        List<String> messages = receiver.messages();
        Set<String> distinct = new HashSet<>(messages);
        System.out.println(
            messages.size() + " " + distinct.size() + " " + receiver.openConnections());
      }
    }
  }

  /** As {@code --target} takes it. */
  public String url() {
    return process.out().lines().findFirst().orElseThrow();
  }

  public long count() {
    return ask(0);
  }

  /** How many different lines have come. */
  public long distinct() {
    return ask(1);
  }

  public long openConnections() {
    return ask(2);
  }

  /** Waits until at least this many have come. */
  public void awaitCount(long least) {
    await().atMost(Child.PATIENCE).until(this::count, now -> now >= least);
  }

  private synchronized long ask(int column) {
    int before = process.out().length();
    try {
      process.stdin().write('\n');
      process.stdin().flush();
    } catch (IOException e) {
      throw new AssertionError("the receiver has ended: " + process.err(), e);
    }
    String answer =
        await()
            .atMost(Child.PATIENCE)
            .until(() -> process.out().substring(before), text -> text.endsWith("\n"));
    return Long.parseLong(answer.strip().split(" ", -1)[column]);
  }

  @Override
  public void close() {
    process.close();
  }
}
