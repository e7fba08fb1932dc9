package io.loadctl.acceptance.wire;

import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Programs;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs the product from a script, in which {@code loadctl} is a function, in a test's folder. */
final class Shell {
  private Shell() {}

  static ProcessBuilder script(Path home, String script) {
    ProcessBuilder product = new Loadctl(home).command();
    List<String> words = new ArrayList<>(List.of(Programs.require("bash").toString(), "-ec"));
    words.add(
        "PATH=$PATH:/usr/sbin:/sbin; java=(\"$@\"); loadctl() { \"${java[@]}\" \"$@\"; }\n"
            + script);
    words.add("bash");
    words.addAll(product.command());
    return product.command(words);
  }

  /** With mounts and a network of its own, which has nothing but loopback. */
  static ProcessBuilder isolated(Path home, String script) {
    Programs.requireRoot("make namespaces");
    Programs.require("ip");
    ProcessBuilder shell = script(home, "ip link set lo up\n" + script);
    shell.command().addAll(0, List.of(Programs.require("unshare").toString(), "--mount", "--net"));
    return shell;
  }
}
