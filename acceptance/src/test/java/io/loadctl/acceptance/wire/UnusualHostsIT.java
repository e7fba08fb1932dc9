package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Hosts with another language, an older kernel, a hardened /tmp or a network that goes silent. */
@Slow
class UnusualHostsIT {
  /** Plays a kernel that knows no UDP_SEGMENT; setting it returns RESULT. */
  private static final String KERNEL_WITHOUT_SEGMENTS =
      """
      #include <errno.h>
      #include <sys/socket.h>
      #include <sys/syscall.h>
      #include <unistd.h>
      int setsockopt(int fd, int level, int name, const void *value, socklen_t size) {
        if (level == 17 && name == 103) return errno = ENOPROTOOPT, RESULT;
        return syscall(SYS_setsockopt, fd, level, name, value, size);
      }
      int getsockopt(int fd, int level, int name, void *value, socklen_t *size) {
        if (level == 17 && name == 103) return errno = ENOPROTOOPT, -1;
        return syscall(SYS_getsockopt, fd, level, name, value, size);
      }
      """;

  @TempDir private Path home;

  @Test
  void datagramsAboveTheMtuArriveWhereErrorsAreInGerman() {
    Programs.requireFile(Path.of("/usr/share/i18n/locales/de_DE"));
    Programs.requireFile(Path.of("/usr/share/locale/de/LC_MESSAGES/libc.mo"));
    String script =
        """
        ip link set lo mtu 1500
        localedef -i de_DE -f UTF-8 ./de_DE.UTF-8
        export LOCPATH=$PWD LC_ALL=de_DE.UTF-8
        cat nothing || true
        loadctl start --json --rate max --count 20 --size 2000 \\
          --target udp://127.0.0.1:5514 --verify udp://127.0.0.1:5514
        """;

    Child.Result result = Child.run(Shell.isolated(home, script));

    assertThat(result.err()).as("the locale works").contains("nicht gefunden");
    assertThat(Loadctl.json(result).at("/delivery/received").asInt()).isEqualTo(20);
  }

  @Test
  void aHostWithNothingButLoopbackGetsNoWarning() {
    String script =
        "loadctl start --quiet --count 5 --drain 1s --target tcp://127.0.0.1:5514 --verify tcp://127.0.0.1:5514";

    Child.Result result = Child.run(Shell.isolated(home, script));

    assertThat(result.out()).contains("PASSED");
    assertThat(result.err()).doesNotContain("WARN");
  }

  @ParameterizedTest(name = "setsockopt returns {0}")
  @ValueSource(ints = {-1, 0})
  void aKernelThatRefusesOrIgnoresSegmentsGetsOneDatagramAMessage(int result) throws IOException {
    Files.writeString(home.resolve("kernel.c"), KERNEL_WITHOUT_SEGMENTS);
    try (Receiver receiver = Receiver.udp().keeping()) {
      String script =
          """
          %s -shared -fPIC -DRESULT=%d -o kernel.so kernel.c
          LD_PRELOAD=$PWD/kernel.so loadctl start --rate max --count 50 --size 100 --target %s
          """
              .formatted(Programs.require("gcc"), result, receiver.url());

      assertThat(Child.run(Shell.script(home, script)).exit()).isZero();

      receiver.awaitCount(1);
      assertThat(receiver.messages().get(0)).hasSize(100);
      receiver.awaitCount(50);
    }
  }

  @Test
  void nativeSocketsLoadFromTheDataDirectoryWhereTheTemporaryFolderIsNoexec() {
    try (Rsyslog rsyslog = Rsyslog.in(home).unixgram(home.resolve("s")).start()) {
      String script =
          """
          mkdir noexec; mount -t tmpfs -o noexec none noexec
          export JAVA_TOOL_OPTIONS=-Djava.io.tmpdir=$PWD/noexec
          loadctl start --count 5 --target unixgram://$PWD/s
          loadctl logger -u $PWD/s sixth
          loadctl start --count 5 --target unixgram://$PWD/s --data-dir noexec/data
          """;

      Child.Result result = Child.run(Shell.isolated(home, script));

      assertThat(rsyslog.awaitRecords(6)).hasSize(6);
      assertThat(result.err()).contains("cannot be unpacked and run in " + home + "/noexec/data");
    }
  }

  @Test
  void aMachineThatGoesSilentIsNoticedByBusyAndIdleConnections() {
    Programs.require("nft");
    String script =
        """
        "${java[@]}" sink --listen tcp://127.0.0.1:5514 >/dev/null 2>&1 & sink=$!
        trap 'kill $sink' EXIT
        until [ -n "$(ss -Hltn sport = 5514)" ]; do sleep 0.1; done
        loadctl start --json --no-thresholds --rate 20 --duration 5s --target-wait 1s \\
          --idle-connections 1 --target tcp://127.0.0.1:5514 & run=$!
        until ss -Htni sport = 5514 | grep -q bytes_received; do sleep 0.1; done
        nft 'add table ip cut; add chain ip cut in { type filter hook input priority 0; }
             add rule ip cut in tcp dport 5514 drop'
        wait $run
        """;

    JsonNode report = Loadctl.json(Child.run(Shell.isolated(home, script)));

    int noticed = 0;
    for (JsonNode error : report.path("errors")) {
      if (error.path("text").asText().matches("lost .*(has not answered for 1s|timed out)")) {
        noticed += error.path("count").asInt();
      }
    }
    assertThat(noticed).as(report.path("errors").toString()).isEqualTo(2);
  }
}
