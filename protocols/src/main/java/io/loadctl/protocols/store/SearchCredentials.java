package io.loadctl.protocols.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.traffic.input.BadInputException;
import java.util.Base64;
import java.util.Map;

/** What a search server is shown. Nothing prints it. */
public final class SearchCredentials {
  public static final SearchCredentials NONE = new SearchCredentials("");

  public static final String USER = "LOADCTL_SEARCH_USER";
  public static final String PASSWORD = "LOADCTL_SEARCH_PASSWORD";
  public static final String API_KEY = "LOADCTL_SEARCH_API_KEY";

  private final String header;

  private SearchCredentials(String header) {
    this.header = header;
  }

  public static SearchCredentials of(Map<String, String> environment) {
    String key = environment.getOrDefault(API_KEY, "").strip();
    String user = environment.getOrDefault(USER, "").strip();
    String password = environment.getOrDefault(PASSWORD, "").replaceFirst("[\r\n]+$", "");
    if (!key.isEmpty()) {
      if (!key.matches("[!-~]+")) {
        throw new BadInputException(API_KEY, "an API key is one word: ID:KEY, or that in base 64");
      }
      return new SearchCredentials("ApiKey " + (key.contains(":") ? base64(key) : key));
    }
    if (user.isEmpty() && !password.isEmpty()) {
      throw new BadInputException(PASSWORD, "it needs " + USER + " too");
    }
    return user.isEmpty() ? NONE : new SearchCredentials("Basic " + base64(user + ":" + password));
  }

  public boolean isEmpty() {
    return header.isEmpty();
  }

  String header() {
    return header;
  }

  private static String base64(String text) {
    return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
  }
}
