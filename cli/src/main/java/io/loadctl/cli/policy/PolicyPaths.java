package io.loadctl.cli.policy;

import io.loadctl.cli.folders.DataDirectory;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Where the policy files are. It loads nothing else, because {@code logger} must start quickly. */
public final class PolicyPaths {
  private PolicyPaths() {}

  public static List<Path> find() {
    return find(System.getenv(), Path.of("/etc"));
  }

  static List<Path> find(Map<String, String> environment, Path systemConfig) {
    List<Path> paths = new ArrayList<>();
    String named = environment.getOrDefault("LOADCTL_POLICY", "");
    if (!named.isEmpty()) {
      paths.add(Path.of(named));
    }
    for (Path folder :
        List.of(DataDirectory.userConfig(environment), systemConfig.resolve("loadctl"))) {
      for (String name : List.of("policy.yaml", "policy.yml")) {
        // A closed home directory hides no policy of ours, but a closed loadctl folder may.
        if (Files.isDirectory(folder)
            && !Files.notExists(folder.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
          paths.add(folder.resolve(name));
        }
      }
    }
    return paths;
  }
}
