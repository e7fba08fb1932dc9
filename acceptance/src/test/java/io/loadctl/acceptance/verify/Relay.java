package io.loadctl.acceptance.verify;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A pipeline that does to each line what a test says. It knows lines by their {@code n=NUMBER}. */
final class Relay implements AutoCloseable {
  /** The pattern that numbers the lines. */
  static final String PATTERN = "(\"n=\",seq,\";\",words(3,6))";

  private static final Pattern NUMBER = Pattern.compile("n=(\\d+);.* lcd");

  /** Called for one line at a time. A marker has the number -1. */
  interface Rule {
    void apply(int number, String line, Relay relay);
  }

  private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final ExecutorService readers = Executors.newCachedThreadPool();
  private final ScheduledExecutorService writer = Executors.newSingleThreadScheduledExecutor();
  private final Map<Integer, Socket> outputs = new HashMap<>();
  private final Rule rule;

  Relay(Rule rule) throws IOException {
    this.rule = rule;
    readers.execute(this::accept);
  }

  String url() {
    return "tcp://127.0.0.1:" + server.getLocalPort();
  }

  void forward(int port, String line) {
    forward(port, line, Duration.ZERO);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A line that cannot be written shows as missing.
  void forward(int port, String line, Duration delay) {
    writer.schedule(() -> write(port, line), delay.toNanos(), TimeUnit.NANOSECONDS);
  }

  private void write(int port, String line) {
    try {
      if (!outputs.containsKey(port)) {
        outputs.put(port, new Socket(InetAddress.getLoopbackAddress(), port));
      }
      outputs.get(port).getOutputStream().write((line + "\n").getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void accept() {
    try {
      while (true) {
        Socket input = server.accept();
        readers.execute(() -> read(input));
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private void read(Socket input) {
    try (BufferedReader lines =
        new BufferedReader(new InputStreamReader(input.getInputStream(), UTF_8))) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        Matcher number = NUMBER.matcher(line);
        synchronized (this) {
          rule.apply(number.find() ? Integer.parseInt(number.group(1)) : -1, line, this);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    server.close();
    readers.shutdownNow();
    writer.shutdownNow();
    for (Socket output : outputs.values()) {
      output.close();
    }
  }
}
