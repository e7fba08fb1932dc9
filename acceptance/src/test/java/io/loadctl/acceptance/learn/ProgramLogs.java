package io.loadctl.acceptance.learn;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.OpenSearch;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Rsyslog;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Starts real programs on loopback, gives them work that names some people, and takes their logs.
 */
final class ProgramLogs {
  static final List<String> NAMES =
      List.of("quentin", "marisol", "thaddeus", "oyelaran", "brunhilde");
  static final String DOMAIN = "acmewidgets";
  static final String ADDRESS = "192.168.77.31";
  static final String TOKEN = "Zk9xQ2pW7vB3nRt8LmYd4sHc";

  private static final int REQUESTS = 1200;

  private final Random random = new Random(1);
  private final Path folder;

  ProgramLogs(Path folder) {
    this.folder = folder;
  }

  List<String> of(String program) throws IOException {
    return switch (program) {
      case "rsyslog" -> rsyslog();
      case "dnsmasq" -> dnsmasq();
      case "prometheus" -> prometheus();
      case "etcd" -> etcd();
      default -> openSearch();
    };
  }

  /** Its own reports of clients that come, send nonsense and go. */
  private List<String> rsyslog() throws IOException {
    int port = Ports.free();
    String config =
        """
        global(internalmsg.ratelimit.burst="100000" localHostname="%s.%s.com" preserveFQDN="on")
        module(load="imptcp")
        input(type="imptcp" address="127.0.0.1" port="%d" notifyOnConnectionOpen="on"
              notifyOnConnectionClose="on")
        """
            .formatted(NAMES.get(0), DOMAIN, port);
    try (Rsyslog rsyslog =
        Rsyslog.in(folder).tcp(Ports.free()).withoutRecords().config(config).start()) {
      for (int i = 0; i < REQUESTS; i++) {
        InetAddress client = InetAddress.getByName("127.0.3." + (1 + random.nextInt(40)));
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port, client, 0)) {
          socket
              .getOutputStream()
              .write((random.nextInt(4) == 0 ? "12x\n" : "hello\n").getBytes(UTF_8));
          socket.shutdownOutput();
          socket.getInputStream().readAllBytes();
        }
      }
      rsyslog.stop();
      return Files.readAllLines(folder.resolve("rsyslogd.log"));
    }
  }

  private List<String> dnsmasq() throws IOException {
    int port = Ports.free();
    Path log = folder.resolve("dnsmasq.log");
    String flags =
        "--keep-in-foreground --conf-file=/dev/null --pid-file= --no-resolv --no-hosts --bind-interfaces"
            + " --listen-address=127.0.0.1 --port=%d --log-queries=extra --log-facility=%s --local=/#/ --address=/%s.com/%s";
    try (Child server = start("dnsmasq", flags.formatted(port, log, DOMAIN, ADDRESS));
        DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      await()
          .atMost(Child.PATIENCE)
          .until(() -> Files.exists(log) && Files.readString(log).contains("started"));
      socket.setSoTimeout((int) Child.PATIENCE.toMillis());
      for (int i = 0; i < REQUESTS; i++) {
        StringBuilder query = new StringBuilder("\0\1\1\0\0\1\0\0\0\0\0\0");
        for (String label :
            List.of(
                name() + "-" + random.nextInt(30),
                DOMAIN,
                random.nextInt(5) == 0 ? "net" : "com")) {
          query.append((char) label.length()).append(label);
        }
        byte[] bytes = query.append("\0\0\1\0\1").toString().getBytes(ISO_8859_1);
        socket.send(
            new DatagramPacket(bytes, bytes.length, InetAddress.getLoopbackAddress(), port));
        socket.receive(new DatagramPacket(new byte[512], 512));
      }
      server.signal("TERM");
      server.finish();
      return Files.readAllLines(log);
    }
  }

  /** Its query log, in JSON. */
  private List<String> prometheus() throws IOException {
    String address = "127.0.0.1:" + Ports.free();
    Path log = folder.resolve("queries.log");
    Path config =
        Files.writeString(
            folder.resolve("prometheus.yml"), "global: {query_log_file: " + log + "}");
    String flags = "--config.file=%s --storage.tsdb.path=%s/data --web.listen-address=%s";
    try (Child server = start("prometheus", flags.formatted(config, folder, address))) {
      await()
          .atMost(Child.PATIENCE)
          .until(() -> server.err().contains("ready to receive web requests"));
      for (int i = 0; i < REQUESTS; i++) {
        String query =
            random.nextBoolean()
                ? "sum(up{user=\"%s\"})"
                : "rate(hits{owner=\"%s\",token=\"" + TOKEN + "\"}[5m])";
        post("http://" + address + "/api/v1/query", "query=" + query.formatted(name()));
      }
      return Files.readAllLines(log);
    }
  }

  private List<String> etcd() throws IOException {
    String url = "http://127.0.0.1:" + Ports.free();
    String flags =
        "--data-dir=%s/data --log-level=debug --unsafe-no-fsync --listen-client-urls=%s --advertise-client-urls=%2$s"
            + " --listen-peer-urls=http://127.0.0.1:%d";
    try (Child server = start("etcd", flags.formatted(folder, url, Ports.free()))) {
      await()
          .atMost(Child.PATIENCE)
          .until(() -> server.err().contains("ready to serve client requests"));
      // Its short lines at the start are only in the first half, so they must be few among all.
      for (int i = 0; i < 2 * REQUESTS; i++) {
        String key = base64("/users/" + name() + "/" + random.nextInt(1000));
        String value =
            random.nextBoolean()
                ? ""
                : ", \"value\": \"" + base64("v".repeat(random.nextInt(300))) + "\"";
        post(
            url + "/v3/kv/" + (value.isEmpty() ? "range" : "put"),
            "{\"key\": \"" + key + "\"" + value + "}");
      }
      server.signal("TERM");
      return server.finish().err().lines().toList();
    }
  }

  /** Its log of slow searches, with every search counted as slow. */
  private List<String> openSearch() throws IOException {
    OpenSearch server = OpenSearch.shared();
    server.request(
        "PUT",
        "/learn",
        "{\"settings\": {\"number_of_replicas\": 0, \"search.slowlog.threshold.query.info\": \"0ms\"}}");
    // A search in a field that the index lacks is logged as one that matches nothing.
    server.request("POST", "/learn/_doc?refresh=true", "{\"email\": \"a\", \"client\": \"b\"}");
    for (int i = 0; i < REQUESTS; i++) {
      String term =
          random.nextBoolean()
              ? "\"email\": \"" + name() + "@" + DOMAIN + ".com\""
              : "\"client\": \"" + ADDRESS + "\"";
      server.request(
          "POST",
          "/learn/_search",
          "{\"size\": " + (1 + random.nextInt(50)) + ", \"query\": {\"term\": {" + term + "}}}");
    }
    Path logs =
        Path.of(
            server.request("GET", "/_nodes/settings", "").findPath("path").path("logs").asText());
    return Files.readAllLines(logs.resolve("opensearch_index_search_slowlog.log"));
  }

  private String name() {
    return NAMES.get(Math.min(random.nextInt(NAMES.size()), random.nextInt(NAMES.size())));
  }

  private static Child start(String program, String flags) {
    return Child.start(
        Stream.concat(Stream.of(Programs.require(program).toString()), Stream.of(flags.split(" ")))
            .toList());
  }

  private static void post(String url, String body) throws IOException {
    HttpURLConnection request = (HttpURLConnection) URI.create(url).toURL().openConnection();
    request.setDoOutput(true);
    request.getOutputStream().write(body.getBytes(UTF_8));
    try (InputStream answer = request.getInputStream()) {
      answer.readAllBytes();
    }
  }

  private static String base64(String text) {
    return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
  }
}
